import type { BreakEvent } from '../../protocol/commands.js';
import type { CacheDescriptor, SourceLocation } from '../../protocol/events.js';
import type { KeyId } from '../../protocol/key-id.js';
import type { Timeline } from '../../replay/timeline.js';
import type { CacheDetector, Evidence, GroupDetector, SourceDetector } from './detection/detector.js';
import type { CallFormatter, FindingMessage } from './message.js';

/** A key or a call that a finding lists as evidence. */
export interface CallReference {
  cache: number;
  key: KeyId;
  /** All its arguments, if the reference is to one particular call. */
  args?: KeyId;
  /** The index of its event, or of a notice about it. `findCallEvent` resolves either to the start of a call. */
  event: number;
  count?: number;
}

/** The call at which a fault occurs, and the breakpoint that pauses there when the code runs again. */
export interface FaultSite {
  call: CallReference;
  breakpoint: { on: BreakEvent; key?: KeyId; args?: KeyId };
}

/** What one detector instance observes. detection/detector.ts has the hooks of each scope. */
export type DetectorFactory<E extends Evidence> =
  /** One cache, for its lifetime. A cache that cannot have the finding needs no detector. */
  | {
      scope: 'cache';
      createDetector(meta: CacheDescriptor, timeline: Timeline): CacheDetector<E> | undefined;
    }
  /** One sample of a cache's accesses. A detector that stores keys uses this scope, which bounds its memory. */
  | { scope: 'sample'; createDetector(meta: CacheDescriptor): CacheDetector<E> }
  /** All caches that one piece of code creates. */
  | {
      scope: 'group';
      createDetector(
        meta: CacheDescriptor,
        isMember: (cacheId: number) => boolean,
      ): GroupDetector<E> | undefined;
    }
  /** The calls of one page, frame or worker. */
  | { scope: 'source'; createDetector(timeline: Timeline): SourceDetector<E> };

/** Everything about one kind of finding. Each module in kinds/ exports one, and registry.ts lists them. */
export type FindingDefinition<E extends Evidence> = DetectorFactory<E> & {
  kind: E['type'];
  /** For a kind with two definitions: whether `evidence` belongs to this one, which is listed first. */
  accepts?(evidence: Evidence): boolean;
  /** Kinds that are symptoms of this one. They are hidden beside it, since their advice would not fix it. */
  supersedes?: readonly string[];
  /** Report it in a dependency's cache too, if it is proven: a hang or a wrong result affects the user. */
  appliesToDependencies?: boolean;
  /** Run its detector on a recursion that has no cache too. */
  appliesToUncached?: boolean;
  /** The advice must be something that the user of this kind of cache can do. */
  describe(evidence: E, meta: CacheDescriptor, formatCall: CallFormatter): FindingMessage;
  /** The default is the evidence's `examples`. */
  listCalls?(evidence: E, cacheId: number): CallReference[];
  /** The default is the miss of the first listed call. */
  findFaultSite?(evidence: E, calls: CallReference[], cacheId: number): FaultSite | undefined;
  /** The source line of the fault. The default is the line that creates the cache. */
  getLine?(evidence: E): number | undefined;
  /** Replaces `getLine` for a fault in another file than the one that creates the cache. */
  getLocation?(evidence: E, meta: CacheDescriptor): SourceLocation | undefined;
  /** The index of the event after which the cache's entries show the fault, or -1 if it is not in the history. */
  getFaultEvent?(evidence: E): number;
};

export function createMissSite(call: CallReference | undefined): FaultSite | undefined {
  return call && { call, breakpoint: { on: 'miss', key: call.key } };
}
