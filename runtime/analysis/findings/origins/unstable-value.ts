// `fresh-argument` for React: an expression creates a new value on each render although its inputs are unchanged.
// It is one finding, however many memos the value defeats.

import { type Cause, getLocationId } from '../../../protocol/causes.js';
import type { CacheDescriptor, CacheEvent, SourceLocation } from '../../../protocol/events.js';
import type { Timeline } from '../../../replay/timeline.js';
import type { FindingDefinition } from '../definition.js';
import type { Call } from '../detection/call-stack.js';
import type { Evidence, SourceDetector } from '../detection/detector.js';
import { CauseCounter, type Effect, getRootCauseId, type MemoCounts, SLOW_MISS_MS } from './cause-counter.js';
import { describeUnstableValue } from './unstable-value-message.js';

/** An effect, with what a message says of its memo. */
export interface Invalidation
  extends Omit<Effect, 'rootCauseIds'>,
    Pick<CacheDescriptor, 'name' | 'dependency' | 'react'> {}

export interface UnstableValueEvidence extends Evidence {
  type: 'fresh-argument';
  cause: Cause;
  /** One for each memo, the slowest first. */
  invalidations: Invalidation[];
  timeLost: number;
  /** The other reported origins that have caused some of the same misses. */
  otherPlaces: SourceLocation[];
}

const MIN_MISSES = 3;
/** A value of unknown origin must cause this fraction of a memo's updates, since state may also be set to an equal value. */
const MIN_UNKNOWN_MISS_RATIO = 0.5;
/**
 * Libraries memoize trivial work and expect inline props. Their memos count if this fraction of the misses is slow, or
 * if many fast ones add up to MIN_DEPENDENCY_TOTAL_MS.
 */
const MIN_SLOW_MISS_RATIO = 0.9;
const MIN_DEPENDENCY_TOTAL_MS = 50;

/** All that one cause has done. */
interface RootCause {
  cause: Cause;
  /** The first memo that it defeated, which holds the finding. */
  counts: MemoCounts;
  invalidations: Map<number, Invalidation>;
  /** The ids of all root causes of its misses. */
  rootCauseIds: Set<string>;
}

function sumField(
  invalidations: Iterable<Invalidation>,
  field: 'misses' | 'provenMisses' | 'outerTime',
): number {
  return Iterator.from(invalidations).reduce((sum, invalidation) => sum + invalidation[field], 0);
}

function addEffect(
  rootCause: RootCause,
  { rootCauseIds, ...effect }: Effect,
  { name, dependency, react }: CacheDescriptor,
): void {
  const { invalidations } = rootCause;
  rootCause.rootCauseIds = rootCause.rootCauseIds.union(rootCauseIds);
  const total = invalidations.get(effect.cache);
  if (total === undefined) invalidations.set(effect.cache, { ...effect, name, dependency, react });
  else
    for (const field of ['misses', 'timedMisses', 'time', 'outerTime', 'cappedTime', 'provenMisses'] as const)
      total[field] += effect[field];
}

function isReportable({
  cause: { origin, valueType, upstreamId },
  counts,
  invalidations,
}: RootCause): boolean {
  if (origin === undefined) {
    const misses = invalidations.get(counts.meta.id)?.misses ?? 0;
    const isFrequent = misses >= Math.max(MIN_MISSES, counts.updateCount * MIN_UNKNOWN_MISS_RATIO);
    return isFrequent && upstreamId === undefined && counts.meta.dependency === undefined;
  }
  const proven = [...invalidations.values()].filter(({ provenMisses }) => provenMisses >= MIN_MISSES);
  // A library derives its model from a list, such as rows or columns, often in caches that are not instrumented.
  const isList = valueType === 'array' && origin.role !== 'prop' && origin.role !== 'argument';
  return proven.some(
    ({ dependency, cappedTime, misses }) =>
      dependency === undefined ||
      isList ||
      cappedTime >= Math.min(misses * SLOW_MISS_MS * MIN_SLOW_MISS_RATIO, MIN_DEPENDENCY_TOTAL_MS),
  );
}

function createEvidence(
  { cause, counts: { meta }, invalidations, rootCauseIds }: RootCause,
  reported: Map<string, RootCause>,
): UnstableValueEvidence & { cache: number } {
  const others = [...rootCauseIds]
    .flatMap((id) => reported.get(id) ?? [])
    .filter((other) => other.cause !== cause);
  const { origin } = cause;
  return {
    type: 'fresh-argument',
    cache: meta.id,
    identity: origin && [origin.place.file, origin.component, origin.name, origin.code].join(' '),
    cause,
    invalidations: [...invalidations.values()].sort((a, b) => b.time - a.time || a.event - b.event),
    timeLost: sumField(invalidations.values(), 'outerTime'),
    otherPlaces: others.flatMap((other) => other.cause.origin?.place ?? []),
    suspected: origin === undefined,
  };
}

class UnstableValueDetector implements SourceDetector<UnstableValueEvidence> {
  readonly #counter = new CauseCounter();

  constructor(readonly timeline: Timeline) {}

  onCallStart(event: CacheEvent, call: Call): void {
    const meta = this.timeline.caches.get(event.cache);
    if (meta?.react) this.#counter.onCallStart(event, call, meta);
  }

  onCallEnd(event: CacheEvent, call: Call): void {
    this.#counter.onCallEnd(event, call);
  }

  listEvidence(): (UnstableValueEvidence & { cache: number })[] {
    const rootCauses = new Map(
      [...this.#listRootCauses()].filter(([, rootCause]) => isReportable(rootCause)),
    );
    // The fix of an object literal covers the literals inside it.
    for (const [id, { cause, invalidations }] of rootCauses) {
      const parent = cause.origin?.parent && rootCauses.get(getLocationId(cause.origin.parent));
      if (!parent) continue;
      parent.invalidations = new Map([...invalidations, ...parent.invalidations]);
      rootCauses.delete(id);
    }
    return Array.from(rootCauses.values(), (rootCause) => createEvidence(rootCause, rootCauses));
  }

  #listRootCauses(): Map<string, RootCause> {
    const { countsByCache } = this.#counter;
    const rootCauses = new Map<string, RootCause>();
    for (const [cacheId, counts] of countsByCache) {
      if (!this.timeline.caches.has(cacheId)) countsByCache.delete(cacheId);
      for (const [index, effect] of countsByCache.has(cacheId) ? counts.effects : []) {
        const cause = counts.meta.causes?.[index];
        if (cause === undefined || cause.isWithdrawn) continue;
        const id = getRootCauseId(cause, counts.meta);
        const rootCause = rootCauses.get(id) ?? {
          cause,
          counts,
          invalidations: new Map(),
          rootCauseIds: new Set<string>(),
        };
        // A live memo holds the finding in place of one that a hot reload has replaced.
        const isHolderDisposed = this.timeline.getLatestState(rootCause.counts.meta.id)?.disposed;
        if (cause.upstreamId === undefined && (isHolderDisposed || rootCause.cause.upstreamId !== undefined))
          Object.assign(rootCause, { cause, counts });
        addEffect(rootCause, effect, counts.meta);
        rootCauses.set(id, rootCause);
      }
    }
    return rootCauses;
  }
}

export const unstableValue: FindingDefinition<UnstableValueEvidence> = {
  kind: 'fresh-argument',
  accepts: (evidence) => 'cause' in evidence,
  scope: 'source',
  createDetector: (timeline) => new UnstableValueDetector(timeline),
  appliesToDependencies: true,
  describe: describeUnstableValue,
  getLocation: ({ cause }) => cause.origin?.place,
  findFaultSite({ invalidations }, _, cacheId) {
    const { cache, key, event } = invalidations.find(({ cache }) => cache === cacheId) ?? invalidations[0];
    return { call: { cache, key, event }, breakpoint: { on: 'miss' } };
  },
};
