import { type CacheEvent, type CacheMetadata, Code, type Snapshot } from '../../../runtime/protocol/index.js';
import type { GroupCounts } from '../../../runtime/trace/recording/index.js';
import { MAX_CACHES } from '../script/messages.js';

const COUNT_NAMES = ['hits', 'misses', 'evictions'] as const;

export type Counts = Record<(typeof COUNT_NAMES)[number], number>;

const getGroupId = ({ name, place: location }: CacheMetadata): string =>
  `${name} ${location?.file}:${location?.line}`;

/** Sums counts by the code that created each cache, in memory that does not grow with the events. */
export class CountGroups {
  readonly #groups = new Map<string, GroupCounts>();

  list(): GroupCounts[] {
    return [...this.#groups.values()];
  }

  /** Beyond MAX_CACHES groups, the returned one is not listed. */
  getGroup(metadata: CacheMetadata): GroupCounts {
    const id = getGroupId(metadata);
    const group = this.#groups.get(id) ?? { metadata, hits: 0, misses: 0, evictions: 0 };
    if (this.#groups.size < MAX_CACHES) this.#groups.set(id, group);
    return group;
  }

  /** Adds what `counts` has in excess of `baseline`. */
  add(metadata: CacheMetadata, counts: Counts, baseline?: Counts): void {
    const group = this.getGroup(metadata);
    for (const name of COUNT_NAMES) group[name] += Math.max(0, counts[name] - (baseline?.[name] ?? 0));
  }
}

/** Adds the events of one cache to its group. */
export class CacheCounter {
  /** The cache's own counts, which a clear resets. */
  readonly counts: Counts;
  readonly #group: Counts;

  constructor(group: Counts, { hits, misses, evictions }: Counts) {
    this.#group = group;
    this.counts = { hits, misses, evictions };
  }

  addEvent({ code, detail, fields }: CacheEvent): void {
    const kind = code & Code.KIND_BITS;
    if (kind === Code.HIT) this.#add('hits', 1);
    else if (kind === Code.MISS && !(code & Code.REFRESH)) this.#add('misses', 1);
    else if (kind === Code.EVICTION) this.#add('evictions', 1);
    else if (kind === Code.CLEAR) Object.assign(this.counts, { hits: 0, misses: 0, evictions: 0 });
    else if (kind === Code.COUNTS) this.#advanceTo(fields ?? {});
    else if (kind === Code.SNAPSHOT) this.#advanceTo(detail as Snapshot);
  }

  #add(name: keyof Counts, amount: number): void {
    this.counts[name] += amount;
    this.#group[name] += amount;
  }

  #advanceTo(counts: Partial<Counts>): void {
    for (const name of COUNT_NAMES) this.#add(name, Math.max(0, (counts[name] ?? 0) - this.counts[name]));
  }
}
