import { CoreTarget } from '../cache/core-target.js';
import type { Placement, TargetEntry } from '../cache/probe.js';
import { UnrepeatableCallError } from '../cache/unrepeatable-call-error.js';
import { FROM_PANEL, IN_PLACE, PENDING, PINNED, RESOLVED } from '../protocol/event-codes.js';
import type { CacheInfo } from '../protocol/events.js';
import type { AnyFunction, FunctionCache } from './function-cache.js';
import { getKeyArguments } from './keys.js';
import { createResolvedPromise, getOutcome } from './promises.js';
import { assignValue } from './store-result.js';
import { hasCollected, holdWeakly } from './weak-keys.js';

/** A memoized function as its watchers see it. They see a promise's result, and callers still get a promise. */
export class FunctionTarget extends CoreTarget<FunctionCache> {
  readonly fn: AnyFunction = this.core.fn;
  readonly checksResults: boolean = this.core.onResult !== undefined;
  /** What the panel last put in a pinned slot. It counts as edited while it holds that. */
  readonly #pinEdits = new Map<number, unknown>();

  override list(): TargetEntry[] {
    const entries = super.list();
    for (let pin = 1; pin <= (this.core.pinned?.size ?? 0); pin++) entries.push(this.#getPinnedEntry(pin));
    return entries;
  }

  override findEntry(key: unknown): TargetEntry | undefined {
    const slot = this.core.findPinnedSlot(key);
    return slot ? this.#getPinnedEntry(-slot) : super.findEntry(key);
  }

  override write(key: unknown, value: unknown): void {
    const { core } = this;
    core.editedSlots ??= new Set();
    assignValue(core, key, value, FROM_PANEL | IN_PLACE);
    const pin = core.findPinnedSlot(key);
    if (pin) this.#pinEdits.set(-pin, core.getValue(pin));
  }

  override restore(entries: TargetEntry[], info: CacheInfo): void {
    const { core } = this;
    const before = super.list();
    const kept = entries
      .filter((entry) => !(entry.flags & PINNED) && this.#canRestore(entry))
      .map(toStoredEntry);
    const toWeakEntry = (entry: TargetEntry): TargetEntry => ({
      ...entry,
      value: holdWeakly(entry.key, entry.value),
    });
    super.restore(core.isWeak ? kept.map(toWeakEntry) : kept, info);
    for (const { key, hits, flags } of entries) {
      const slot = flags & PINNED && -core.findPinnedSlot(key);
      if (!slot || !core.pinned) continue;
      core.pinned.hitCounts[slot] = hits;
      if (!(flags & FROM_PANEL)) this.#pinEdits.delete(slot);
    }
    for (const { key } of before) if (!core.findSlot(key)) core.persistence?.forget(key);
    for (const { key, value } of kept.reverse()) {
      core.onResult?.(key, value);
      core.persistence?.save(key, true);
    }
  }

  override restoreEntries(placements: Placement[], evictions: number): void {
    const { core } = this;
    const unpinned = placements.filter(({ entry }) => !(entry.flags & PINNED));
    super.restoreEntries(unpinned, evictions);
    for (const { entry } of placements) {
      if (!(entry.flags & PINNED)) core.persistence?.save(entry.key, true);
      else if (!(entry.flags & FROM_PANEL)) this.#pinEdits.delete(-core.findPinnedSlot(entry.key));
    }
  }

  createCallKey(args: unknown[]): unknown {
    return this.core.createCallKey(args);
  }

  /** Returns the arguments with which the entry of `key` can be recomputed. */
  getArguments(key: unknown): unknown[] {
    if (this.core.persistence?.hasRedactedArguments(key))
      throw new UnrepeatableCallError(
        'This entry was loaded from a store, which omits arguments that are not in the key.',
      );
    return this.core.copyArguments(key);
  }

  recompute(key: unknown): unknown {
    const { core } = this;
    const args = this.getArguments(key);
    // A pinned entry is usually a base case, which the function itself would recurse past.
    const slot = core.findPinnedSlot(key);
    return slot ? core.getValue(slot) : core.fn.apply(core.self, args);
  }

  protected override getEntry(slot: number): TargetEntry {
    const entry = super.getEntry(slot);
    const { flags, value } = getOutcome(this.core.getValue(slot));
    entry.value = value;
    entry.flags |= flags;
    return entry;
  }

  protected override restoreEntry(entry: TargetEntry): number {
    if (!this.#canRestore(entry)) return 0;
    const stored = toStoredEntry(entry);
    this.core.onResult?.(stored.key, stored.value);
    return super.restoreEntry(stored);
  }

  #getPinnedEntry(pin: number): TargetEntry {
    const { keys, values, hitCounts } = this.core.pinned as NonNullable<FunctionCache['pinned']>;
    const isEdited = this.#pinEdits.has(pin) && Object.is(this.#pinEdits.get(pin), values[pin]);
    const { flags, value } = getOutcome(this.core.getValue(-pin));
    const marks = PINNED | (isEdited ? FROM_PANEL : 0);
    return { key: keys[pin], value, hits: hitCounts[pin], flags: flags | marks, expiresAt: 0 };
  }

  /** Not if its promise has since been rejected, or fulfilled with no one to judge it, or an argument collected. */
  #canRestore({ key, value, flags }: TargetEntry): boolean {
    const { weigh, cacheIf, ttlFunction } = this.core;
    const now = getOutcome(value).flags;
    if (flags & PENDING && now !== PENDING && (now === 0 || weigh || cacheIf || ttlFunction)) return false;
    return !(this.core.isWeak && hasCollected(getKeyArguments(key)));
  }
}

function toStoredEntry(entry: TargetEntry): TargetEntry {
  return entry.flags & RESOLVED ? { ...entry, value: createResolvedPromise(entry.value) } : entry;
}
