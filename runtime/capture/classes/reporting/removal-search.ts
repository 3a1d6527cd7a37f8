import type { ShadowCache, ShadowEntry } from '../../../adapters/recording/shadow-cache.js';
import type { CacheIndex } from '../state/cache-index.js';
import type { WalkBudget } from './walk-budget.js';

/** Finds the entries of the shadow cache that have left the index, looking in the likeliest positions first. */
export class RemovalSearch {
  /** The entry at which the last scan ended. SIEVE and LFU evict their next entry near it. */
  #cursor: ShadowEntry | undefined;

  constructor(
    readonly shadow: ShadowCache,
    readonly index: CacheIndex,
    readonly budget: WalkBudget,
  ) {}

  /** Call it before an entry leaves the shadow cache, or with no argument when all do. */
  release(entry?: ShadowEntry): void {
    if (!entry || entry === this.#cursor) this.#cursor = entry?.newer;
  }

  /**
   * @param hints Keys that may have been removed.
   * @param minCount How many entries are known to have left. With Infinity, every entry is checked.
   * @param except The operation's own entry, which is not returned.
   */
  findRemoved(hints: unknown[], minCount: number, except: ShadowEntry | undefined): ShadowEntry[] {
    const { shadow, index } = this;
    const removed = new Set<ShadowEntry>();
    const check = (entry: ShadowEntry | undefined): boolean => {
      if (!entry || entry === except) return true;
      const isRemoved = !index.has(entry.key);
      if (isRemoved) removed.add(entry);
      return isRemoved;
    };
    for (let entry = shadow.oldest; entry && check(entry);) entry = entry.newer;
    for (const key of hints) check(shadow.get(key));
    if (removed.size < minCount) check(shadow.newest);
    if (removed.size >= minCount) return [...removed];

    let entry = this.#cursor ?? shadow.oldest;
    let stepCount = 0;
    for (; entry && stepCount < shadow.size && removed.size < minCount; stepCount++) {
      check(entry);
      entry = entry.newer ?? shadow.oldest;
    }
    this.#cursor = entry;
    this.budget.spend(stepCount);
    return [...removed];
  }
}
