import { DELETE, FROM_PANEL, IN_PLACE, MOVE, PENDING } from '../protocol/event-codes.js';
import type { CacheInfo, CacheMetadata } from '../protocol/events.js';
import type { CacheCore } from './cache-core.js';
import { getKeyHash } from './call-key.js';
import { moveAhead } from './move-ahead.js';
import type { EntryOrder, Placement, Probe, Target, TargetEntry } from './probe.js';

/** Listing and editing. Only watchers need them, so they are separate, and absent from a production bundle. */
export class CoreTarget<Core extends CacheCore<unknown, unknown>> implements Target {
  readonly metadata: CacheMetadata;

  constructor(readonly core: Core) {
    this.metadata = core.metadata;
  }

  get probe(): Probe | undefined {
    return this.core.probe;
  }

  set probe(probe: Probe | undefined) {
    this.core.probe = probe;
  }

  get droppedEventCount(): number {
    return this.core.droppedEventCount;
  }

  info(): CacheInfo {
    return this.core.info();
  }

  list(): TargetEntry[] {
    return this.core.table.listSlots().map((slot) => this.getEntry(slot));
  }

  findEntry(key: unknown): TargetEntry | undefined {
    return this.#findEntry(this.core.findSlot(key));
  }

  readonly order: EntryOrder = {
    getNewest: () => this.#findEntry(this.core.table.getOlderSlot(0)),
    getOldest: () => this.#findEntry(this.core.table.getOldestSlot()),
    getOlder: (key) => {
      const slot = this.core.findSlot(key);
      return this.#findEntry(slot && this.core.table.getOlderSlot(slot));
    },
    getNewer: (key) => {
      const slot = this.core.findSlot(key);
      return this.#findEntry(slot && this.core.table.getNewerSlot(slot));
    },
  };

  getWeight(): number {
    return this.core.weight;
  }

  write(key: unknown, value: unknown): void {
    const { core } = this;
    core.editedSlots ??= new Set();
    // The cache's ttl begins again. A ttl of the entry's own is not known, so what is left of it stands if that is more.
    const slot = core.findSlot(key);
    const expiresAt = slot && core.expiries ? core.getExpiry(slot) || Infinity : 0;
    const outlasts = expiresAt > Date.now() + (core.metadata.ttl ?? 0);
    core.store(key, value, FROM_PANEL | IN_PLACE, outlasts ? expiresAt : undefined);
  }

  deleteEntry(key: unknown): void {
    const slot = this.core.findSlot(key);
    if (slot) this.core.removeEntry(slot, DELETE | FROM_PANEL);
  }

  promote(key: unknown): void {
    const slot = this.core.findSlot(key);
    if (!slot) return;
    this.core.table.moveToFront(slot);
    this.core.report(MOVE | FROM_PANEL, key);
  }

  clear(): void {
    this.core.clear(FROM_PANEL);
  }

  setMaxSize(maxSize: number): void {
    this.core.resize(maxSize, FROM_PANEL);
  }

  restore(entries: TargetEntry[], { hits, misses, evictions, maxSize }: CacheInfo): void {
    const { core } = this;
    core.reset();
    Object.assign(core, { hits, misses, evictions });
    core.table.maxSize = maxSize;
    for (const entry of entries.slice(0, maxSize).reverse()) {
      this.restoreMetadata(core.table.insert(entry.key, entry.value, getKeyHash(entry.key)), entry);
    }
  }

  restoreEntries(placements: Placement[], evictions: number): void {
    const { core } = this;
    const { probe } = core;
    let behind = 0;
    core.probe = undefined;
    try {
      for (const { entry, older } of placements) {
        // If an entry could not be restored, the next newer one takes its position.
        if (older === 'end') behind = 0;
        else if (older !== 'same') behind = core.findSlot(older.key) || behind;
        const slot = core.findSlot(entry.key) || this.restoreEntry(entry);
        if (slot === 0) continue;
        if (older !== 'same') moveAhead(core.table, slot, behind);
        behind = slot;
        this.restoreMetadata(slot, entry);
      }
    } finally {
      core.probe = probe;
    }
    core.evictions = evictions;
  }

  afterEdit(): void {
    this.core.callbacks?.run();
  }

  protected getEntry(slot: number): TargetEntry {
    const { core } = this;
    return {
      key: core.getKey(slot),
      value: core.table.values[slot],
      hits: core.table.hitCounts[slot],
      flags: core.editedSlots?.has(slot) ? FROM_PANEL : 0,
      expiresAt: core.getExpiry(slot),
      ...(core.weights && { weight: core.weights.getWeight(slot) ?? 0 }),
    };
  }

  /** Stores an entry that has left. Returns its slot, or 0 if it cannot come back. */
  protected restoreEntry({ key, value }: TargetEntry): number {
    this.core.put(0, key, value, FROM_PANEL, getKeyHash(key));
    return this.core.findSlot(key);
  }

  /** Copies to a slot every property of an entry except its key and value. */
  protected restoreMetadata(slot: number, { hits, expiresAt, flags, weight = 0 }: TargetEntry): void {
    const { core } = this;
    core.table.hitCounts[slot] = hits;
    if (core.expiries) core.setExpiry(slot, expiresAt);
    core.setWeight(slot, flags & PENDING && weight === 0 ? undefined : weight);
    core.editedSlots ??= new Set();
    if (flags & FROM_PANEL) core.editedSlots.add(slot);
    else core.editedSlots.delete(slot);
  }

  #findEntry(slot: number): TargetEntry | undefined {
    return slot === 0 ? undefined : this.getEntry(slot);
  }
}
