import { attachProbe } from '../../cache/attach-probe.js';
import { isCounted } from '../../cache/counted.js';
import type { Probe, ProbeFields, RegisteredCache, Target } from '../../cache/probe.js';
import { displayNames, registryListeners } from '../../cache/registry.js';
import { createWeakRef, type Ref } from '../../cache/weak.js';
import { publishCounts } from '../../capture/tables/table-site.js';
import { CLEAR, COUNTS, EVICTION, HIT, KIND_BITS, MISS, REFRESH } from '../../protocol/event-codes.js';
import type { CacheMetadata } from '../../protocol/events.js';

/** The summed counts of all caches created at one source location, including counts from before the start. */
export interface GroupCounts {
  metadata: CacheMetadata;
  hits: number;
  misses: number;
  evictions: number;
}

class CountingProbe implements Probe {
  readonly #group: GroupCounts;
  /** The cache's own counts, used to compute the delta in a COUNTS event. */
  #hits = 0;
  #misses = 0;

  constructor(group: GroupCounts, cache: RegisteredCache) {
    const { hits, misses, evictions } = cache.info();
    this.#group = group;
    this.#add(hits, misses);
    group.evictions += evictions;
  }

  record(code: number, _key: unknown, _value: unknown, _amount: number, fields?: ProbeFields): boolean {
    const kind = code & KIND_BITS;
    if (kind === HIT) this.#add(1, 0);
    else if (kind === MISS && !(code & REFRESH)) this.#add(0, 1);
    else if (kind === EVICTION) this.#group.evictions++;
    else if (kind === CLEAR) this.#hits = this.#misses = 0;
    else if (kind === COUNTS)
      this.#add((fields?.hits ?? 0) - this.#hits, (fields?.misses ?? 0) - this.#misses);
    return false;
  }

  #add(hits: number, misses: number): void {
    this.#hits += hits;
    this.#misses += misses;
    this.#group.hits += hits;
    this.#group.misses += misses;
  }
}

/** Counts these caches and all later ones, in memory that does not grow with their use. Returns the reader. */
export function startCounting(caches: RegisteredCache[]): () => GroupCounts[] {
  const groups = new Map<string, GroupCounts>();
  /** A counts-only memoizer or cache class reports its counts only when polled. */
  const polledCaches: Ref<Target>[] = [];
  const countCache = (cache: RegisteredCache): void => {
    const name = displayNames.get(cache.metadata) ?? cache.metadata.name;
    const id = `${name} ${cache.metadata.place?.file}:${cache.metadata.place?.line}`;
    const group = groups.get(id) ?? {
      metadata: { ...cache.metadata, name },
      hits: 0,
      misses: 0,
      evictions: 0,
    };
    groups.set(id, group);
    attachProbe(cache, new CountingProbe(group, cache));
    if (cache.metadata.library) polledCaches.push(createWeakRef(cache as Target));
  };
  for (const cache of caches) countCache(cache);
  registryListeners.add({ onRegister: countCache, onLimitExceeded: countCache });
  return () => {
    publishCounts();
    for (const ref of polledCaches) {
      const cache = ref.deref();
      if (isCounted(cache)) cache.publish();
    }
    return [...groups.values()];
  };
}
