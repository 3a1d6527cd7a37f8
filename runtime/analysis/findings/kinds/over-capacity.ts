// A put leaves a cache with more entries than its capacity.

import * as Code from '../../../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent } from '../../../protocol/events.js';
import type { KeyId } from '../../../protocol/key-id.js';
import { CacheState } from '../../../replay/cache-state.js';
import { replay } from '../../../replay/replay.js';
import type { Timeline } from '../../../replay/timeline.js';
import { formatCount, formatPlural } from '../../formatting/quantities.js';
import { formatOperation } from '../../list/index.js';
import type { FindingDefinition } from '../definition.js';
import type { CacheDetector, Evidence } from '../detection/detector.js';
import { type FaultyOperation, getMethodLocation } from '../detection/method-location.js';
import { formatLineSuffix } from '../message.js';

interface Overflow extends FaultyOperation {
  /** The index of the put's event. */
  event: number;
  key: KeyId;
  /** The entry count after the put and its evictions. */
  size: number;
  capacity: number;
}

export interface OverCapacityEvidence extends Evidence, Overflow {
  type: 'over-capacity';
  peakSize: number;
}

/** Replays the cache alongside the events, because the latest state is ahead of them. */
class OverCapacityDetector implements CacheDetector<OverCapacityEvidence> {
  readonly #meta: CacheDescriptor;
  readonly #timeline: Timeline;
  #state: CacheState | undefined;
  /** A put that exceeded the capacity. The removals that directly follow it may still correct that. */
  #pending: Overflow | undefined;
  #first: Overflow | undefined;
  #peakSize = 0;
  /** The size when the capacity was last lowered. No put is to blame for that many entries. */
  #inheritedSize = 0;
  /** Later evictions removed the whole excess, so the cache may trim in batches on purpose. */
  #isTrimmedLater = false;

  constructor(meta: CacheDescriptor, timeline: Timeline) {
    this.#meta = meta;
    this.#timeline = timeline;
  }

  onEvent(event: CacheEvent, index: number): void {
    const { code } = event;
    const kind = code & Code.KIND_BITS;
    const state = this.#state ?? this.#startReplay(kind, index);
    if (state === undefined) return;
    if (Code.isGap(kind)) this.#pending = undefined;
    else if (!Code.isRemoval(kind) && kind !== Code.RESIZE) this.#confirmPending();
    const capacityBefore = state.maxSize;
    replay(state, event, this.#timeline.log.getSlot(index));
    const { size, maxSize: capacity } = state;
    if (kind === Code.RESIZE && capacity < capacityBefore && capacityBefore < Infinity)
      this.#inheritedSize = size;
    else if (kind === Code.CLEAR) this.#inheritedSize = 0;
    this.#isTrimmedLater ||= kind === Code.EVICTION && size <= capacity && this.#peakSize > capacity + 1;
    if (size <= Math.max(capacity, this.#inheritedSize)) this.#pending = undefined;
    else if (this.#pending) this.#pending.size = size;
    else if (kind === Code.PUT && (code & Code.ORIGIN_BITS) !== Code.FROM_PANEL) {
      const key = event.key as KeyId;
      this.#pending = { event: index, key, size, capacity, method: 'store', line: event.fields?.line };
    }
    // Only the events of a hand-written class always mark the end of an operation.
    if (this.#meta.methods && !(code & Code.MORE)) this.#confirmPending();
  }

  getEvidence(): OverCapacityEvidence | undefined {
    // Two generations hold up to twice the declared capacity by design.
    if (this.#meta.policy === 'two-generation') return undefined;
    const overflow = this.#first ?? this.#pending;
    const peakSize = Math.max(this.#peakSize, this.#pending?.size ?? 0);
    return overflow && { type: 'over-capacity', ...overflow, peakSize, suspected: this.#isTrimmedLater };
  }

  /** Returns the state before the event at `index`, or undefined as long as the cache has no capacity. */
  #startReplay(kind: number, index: number): CacheState | undefined {
    const { id } = this.#meta;
    if (this.#timeline.getLatestState(id)?.maxSize === Infinity) return undefined;
    this.#state = kind === Code.SNAPSHOT ? new CacheState() : this.#timeline.computeState(id, index);
    return this.#state;
  }

  #confirmPending(): void {
    this.#first ??= this.#pending;
    this.#peakSize = Math.max(this.#peakSize, this.#pending?.size ?? 0);
    this.#pending = undefined;
  }
}

export const overCapacity: FindingDefinition<OverCapacityEvidence> = {
  kind: 'over-capacity',
  scope: 'cache',
  // LruCache and memoize enforce their limits.
  createDetector: (meta, timeline) => (meta.library ? new OverCapacityDetector(meta, timeline) : undefined),
  getLocation: getMethodLocation,
  getFaultEvent: ({ event }) => event,
  listCalls: ({ key, event }, cache) => [{ cache, key, event }],
  findFaultSite: ({ key }, [call]) => ({ call, breakpoint: { on: 'put', key } }),
  describe(evidence, meta, formatCall) {
    const { key, size, capacity, peakSize } = evidence;
    const put =
      meta.kind === 'cache' ? formatOperation(meta, 'store', formatCall({ key })) : formatCall({ key });
    const lineSuffix = formatLineSuffix(getMethodLocation(evidence, meta)?.line);
    const growth = peakSize > size ? ` It later grew to ${formatCount(peakSize)}.` : '';
    return {
      title: 'Over capacity: the cache holds more entries than its limit',
      evidence: `After ${put}${lineSuffix}, it held ${formatPlural(size, 'entry', 'entries')} with a capacity of ${formatCount(capacity)}.${growth}`,
      fix:
        peakSize === capacity + 1
          ? 'This may be an off-by-one error. Evict when size >= capacity before adding an entry, or when size > capacity after adding it.'
          : 'Evict on every path that adds an entry, and delete the evicted key from the index as well as from the order.',
    };
  },
};
