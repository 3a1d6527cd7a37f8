/** One cache at one moment, without its entries, which take far longer to copy and to replay. */
export class CacheCounts {
  /** `absent` before the cache was made; `unknown` where events are missing. Both have no entries. */
  status: 'absent' | 'known' | 'unknown' = 'absent';
  /** The cache no longer exists, and this is its last known state. */
  disposed = false;
  /** With `unknown`: the page only counts this cache's calls, so only `hits` and `misses` are valid. */
  isCountsOnly = false;
  hits = 0;
  misses = 0;
  evictions = 0;

  /** Returns a copy of the counts and status, without entries. */
  cloneCounts(): CacheCounts {
    const { status, disposed, isCountsOnly, hits, misses, evictions } = this;
    return Object.assign(new CacheCounts(), { status, disposed, isCountsOnly, hits, misses, evictions });
  }

  /** Only `replay` calls it. */
  reset(): void {
    this.hits = this.misses = this.evictions = 0;
    this.isCountsOnly = false;
  }
}
