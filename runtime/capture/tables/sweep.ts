import { isCounted } from '../../cache/counted.js';
import type { BufferProbe } from '../buffer-probe.js';
import { findClassMonitor } from '../classes/class-site.js';
import { publishCallCounts } from '../recursions/recursion-site.js';
import { isolation, Table } from './table.js';
import { publishCounts } from './table-site.js';

/**
 * Reports what other code has written to hand-written tables and cache classes, which emits no event, and their latest counts.
 * It reads about `work` cells in all. Returns whether there is any to sweep.
 */
export function sweepTables(caches: Iterable<BufferProbe>, work: number): boolean {
  publishCounts();
  publishCallCounts();
  const all = Array.from(caches, (cache) => cache.getTarget());
  const tables = all.filter((cache): cache is Table => cache instanceof Table && !cache.counted);
  for (const cache of all) if (isCounted(cache)) cache.publish();
  for (const table of isolation.written ? [] : tables) {
    try {
      // The cell that is being recomputed is empty on purpose.
      if (!table.isRecomputing) table.sync(Math.ceil(work / tables.length));
    } catch {
      table.fallBackToCounts(); // It holds a Proxy that has been revoked.
    }
  }
  const monitors = all.flatMap((cache) => findClassMonitor(cache) ?? []);
  for (const monitor of isolation.written ? [] : monitors) monitor.sync(work / monitors.length);
  const others = all.filter((cache) => cache?.sweep);
  for (const cache of others) cache?.sweep?.();
  return tables.length + monitors.length + others.length > 0;
}
