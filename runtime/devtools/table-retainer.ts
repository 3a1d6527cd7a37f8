import type { BufferProbe } from '../capture/buffer-probe.js';
import { Table } from '../capture/tables/table.js';

const MAX_TABLES = 20;
const MAX_ENTRIES = 500_000;

/**
 * Keeps the latest table of each function alive, with what Verify needs to repeat its latest calls. A table that is
 * local to a call would otherwise be collected before the user can verify it.
 */
export class TableRetainer {
  readonly #retained = new Set<object>();

  /** @param caches In the order of their creation. */
  update(caches: Iterable<BufferProbe>): void {
    const latestBySite = new Map<string, BufferProbe>();
    for (const cache of caches) {
      const { kind, library, dependency, lacks, name, place } = cache.metadata;
      if (kind !== 'function' || library !== 'hand-written' || dependency || lacks?.recompute) continue;
      const site = `${name} ${place?.file}:${place?.line}`;
      latestBySite.delete(site);
      latestBySite.set(site, cache);
    }
    const tables = [...latestBySite.values()].slice(-MAX_TABLES).map((cache) => cache.getTarget());
    this.release();
    let remainingEntries = MAX_ENTRIES;
    for (const table of tables.reverse()) {
      // The application relies on the collection of a WeakMap's keys.
      if (!(table instanceof Table) || table.counted || table.isWeak) continue;
      const { size } = table.info();
      if (size > remainingEntries) continue;
      remainingEntries -= size;
      for (const object of [table, ...table.callers.listLatestObjects()]) this.#retained.add(object);
    }
  }

  release(): void {
    this.#retained.clear();
  }
}
