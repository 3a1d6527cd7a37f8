// The interfaces that a finding's detector implements. Every hook is optional, and must take constant time.

import type { CacheEvent, Notice, Preview } from '../../../protocol/events.js';
import type { KeyId } from '../../../protocol/key-id.js';
import type { CacheState } from '../../../replay/cache-state.js';
import type { Call, CallRecord, CallStack } from './call-stack.js';

/** What Verify showed by running the function without its cache. */
export interface VerificationEvidence {
  outcome: 'proven' | 'cleared';
  /** The notice of that result. */
  message: string;
  key: KeyId | undefined;
  event: number;
}

export interface Evidence {
  /** The finding's kind. */
  type: string;
  /** Correct code can produce the same events. Without it, the events prove the finding. */
  suspected?: boolean;
  verification?: VerificationEvidence;
  /** The milliseconds that the fault has cost, where they are measured. They rank the findings of one kind. */
  timeLost?: number;
  /** For a fault that is not a cache's own: identifies it, also in another run. */
  identity?: string | undefined;
}

/** A hit or a miss. A refresh is none, and neither is reading an entry back right after its put. */
export interface Access {
  key: KeyId;
  /** The index of its event. */
  index: number;
  /** Epoch milliseconds. */
  time: number;
  isHit: boolean;
  /** It is not nested in another call of this cache. */
  isOuter: boolean;
  /** The call depth, or -1 for a plain `get`. */
  depth: number;
  /** The event index at which this cache's outermost running call began. */
  outerCallIndex: number;
  call: Call | undefined;
}

/** A finished computation. It references no Call, which would retain all its callers. */
export interface Computation extends CallRecord {
  /** Undefined if it is unknown, as for a promise. */
  readonly result: Preview | undefined;
  readonly isStored: boolean;
  /** It has yet to store its result, and no earlier computation of its key may still do so. */
  readonly isOnlyPending?: boolean;
  /** Its entry has since been removed. */
  isRemoved?: boolean;
}

/** Two consecutive computations of one key. */
export interface Recomputation {
  previous: Computation;
  current: Computation;
  /** Both are under the same outermost call. */
  isSameRun: boolean;
  /** The event that ended `current`: a RETURN or a THROW, or in a plain cache the PUT. */
  endEvent: CacheEvent;
  /** The number of memoized calls that `current` made. */
  subCallCount: number;
}

export interface CacheHooks {
  /** Every event of the cache, and every gap of its source. It precedes the other hooks. */
  onEvent?(event: CacheEvent, index: number): void;
  /** An ENTER, a HIT or a MISS of a function. It precedes `onAccess`. */
  onCallStart?(event: CacheEvent, call: Call): void;
  onAccess?(access: Access): void;
  /** A RETURN or a THROW. `call` is undefined if its start is unknown. */
  onCallEnd?(event: CacheEvent, call: Call | undefined, isOuter: boolean): void;
  /** A FINISH: the promise of a call has settled. */
  onCallFinish?(event: CacheEvent): void;
  /** The miss at `missIndex` was directly followed by a hit of the same key in another cache. */
  onMissDelegated?(missIndex: number): void;
  onNotice?(notice: Notice, key: KeyId | undefined, index: number): void;
  /** An event on one entry, such as a put, a removal or the settlement of its promise. */
  onEntryChange?(event: CacheEvent, index: number): void;
  /** An event on the whole cache, such as a clear, a resize or its disposal. */
  onCacheChange?(event: CacheEvent): void;

  // The remaining hooks need a table of keys, so they are called only during a sample.
  onComputation?(computation: Computation, isPromise: boolean): void;
  /** Not called for the expected case: the same call again, after its entry was removed. */
  onRecomputation?(recomputation: Recomputation): void;
  /** `hit` returned the stored result of `computation`. */
  onResultReused?(computation: Computation, hit: Call): void;
}

export interface CacheStats {
  /** The cache's latest state. */
  head: CacheState;
  /** The accesses in the detector's scope. */
  hits: number;
  misses: number;
  /** Some call of the cache was nested in another. */
  isRecursive: boolean;
}

export interface CacheDetector<E extends Evidence> extends CacheHooks {
  /** The number of keys that a detector of the scope `sample` stores. */
  readonly keyCount?: number;
  getEvidence(stats: CacheStats): E | undefined;
}

export interface GroupDetector<E extends Evidence> {
  /** Returns the hooks that receive the events of a new member. */
  addCache(cacheId: number): CacheHooks;
  /**
   * The evidence may name the member that it is about. The default is the newest.
   *
   * @param unlistedCount The number of further members that the page created but did not report.
   */
  getEvidence(unlistedCount: number): (E & { cache?: number }) | undefined;
}

export interface SourceDetector<E extends Evidence> {
  /** Whether `listEvidence` may change even if no event arrives. */
  readonly dependsOnTime?: boolean;
  /** Called for every event, before it changes `stack`. */
  beforeEvent?(event: CacheEvent, stack: CallStack): void;
  onCallStart?(event: CacheEvent, call: Call): void;
  onCallEnd?(event: CacheEvent, call: Call): void;
  /** Any event that neither starts nor ends a call. */
  onChange?(event: CacheEvent): void;
  /** @param now Epoch milliseconds, up to which no further event happened. */
  listEvidence(now: number): (E & { cache: number })[];
}

/** The detectors that implement each hook, so that an event costs nothing for a detector that ignores it. */
export type HookTable = { [Name in keyof CacheHooks]-?: Required<Pick<CacheHooks, Name>>[] };

export function createHookTable(detectors: CacheHooks[]): HookTable {
  const filterByHook = <Name extends keyof CacheHooks>(name: Name): HookTable[Name] =>
    detectors.filter((detector) => detector[name] !== undefined) as HookTable[Name];
  return {
    onEvent: filterByHook('onEvent'),
    onCallStart: filterByHook('onCallStart'),
    onAccess: filterByHook('onAccess'),
    onCallEnd: filterByHook('onCallEnd'),
    onCallFinish: filterByHook('onCallFinish'),
    onMissDelegated: filterByHook('onMissDelegated'),
    onNotice: filterByHook('onNotice'),
    onEntryChange: filterByHook('onEntryChange'),
    onCacheChange: filterByHook('onCacheChange'),
    onComputation: filterByHook('onComputation'),
    onRecomputation: filterByHook('onRecomputation'),
    onResultReused: filterByHook('onResultReused'),
  };
}
