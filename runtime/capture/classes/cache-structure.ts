// Infers a cache's order and its policy from what its operations do. The source only supplies the first guess.

import { isSameKey } from '../../adapters/same-key.js';
import type { CacheMetadata, Policy } from '../../protocol/events.js';
import type { ClassSpec } from './class-spec.js';
import { createContainerOrder, inferOrder, type OrderEvidence, UNORIENTED } from './order/infer-order.js';
import { ArrayOrder } from './order/key-orders.js';
import { LinkedOrder } from './order/linked-order.js';
import type { OrderWalk, RealOrder } from './order/real-order.js';
import { ABSENT, getContainerType } from './state/containers.js';
import type { EntryStore } from './state/entry-store.js';
import { isReadableArray } from './state/fields.js';
import { type MarkSample, UsageMarks } from './usage-marks.js';

/** Each attempt to infer the order takes O(n). */
const MAX_INFERENCE_ATTEMPTS = 64;
/** Three nodes are the fewest that show the direction of a ring. */
const CONCLUSIVE_SIZE = 3;
/** After this many hits, an LRU's marks are known well enough. */
const MAX_SAMPLED_HITS = 64;
/** After this many hits with no decision on the policy, one hit in SAMPLE_INTERVAL is sampled. */
const MAX_UNDECIDED_SAMPLES = 1000;
const SAMPLE_INTERVAL = 61;
const NO_EVIDENCE: OrderEvidence = { key: ABSENT, previousKey: ABSENT };

export class CacheStructure {
  readonly marks: UsageMarks;
  /** Undefined where the entries have no order, or it is unknown. */
  order: RealOrder | undefined;
  policy: Policy | undefined;
  generationSize: number | undefined;
  /** The cache has a list or an array whose newest end is unknown. */
  isUnoriented = false;
  readonly #store: EntryStore;
  readonly #spec: ClassSpec;
  /** `order` is only the insertion order of the index, which the cache may not rely on. */
  #isIndexOrder = true;
  #isOrderless = false;
  #hasPromoted = false;
  #isWriteOrdered = false;
  /** It has a linked list with two ends. */
  #hasLinkedList = false;
  #attemptsLeft = MAX_INFERENCE_ATTEMPTS;
  #sampledHitCount = 0;
  #skippedHitCount = 0;

  constructor(store: EntryStore, spec: ClassSpec) {
    this.#store = store;
    this.#spec = spec;
    this.marks = new UsageMarks(store);
    const isForgetful = spec.isNamedLru && (spec.policy ?? 'fifo') === 'fifo';
    this.policy = isForgetful ? 'lru' : spec.policy;
    if (this.policy === 'lfu' || this.policy === 'two-generation') this.#dropOrder(this.policy);
    else this.inferOrder(store.index.listKeys().length, NO_EVIDENCE);
  }

  describe(): Pick<CacheMetadata, 'policy' | 'order' | 'links' | 'generationSize'> {
    const { policy, generationSize } = this;
    const order = !this.order || policy === 'sieve' ? 'none' : policy === 'lru' ? 'recency' : 'insertion';
    return { policy, order, links: this.order?.links, generationSize };
  }

  /** Call it before each hit. Returns whether to sample that hit's marks, which could still change the policy. */
  shouldSampleHit(): boolean {
    const isDecided = this.#hasPromoted || this.#isOrderless;
    if (isDecided) return this.#sampledHitCount < MAX_SAMPLED_HITS;
    // A cache whose hits are all on its newest entry stays undecided.
    return this.#sampledHitCount < MAX_UNDECIDED_SAMPLES || this.#skippedHitCount++ % SAMPLE_INTERVAL === 0;
  }

  /** Compares the marks of `key` after a hit with the sample from before it. */
  recordMarks(key: unknown, before: MarkSample): void {
    const { marks } = this;
    this.#sampledHitCount++;
    marks.recordHit(key, before);
    if (marks.hasBuckets) this.#dropOrder('lfu');
    // Its stores may have set the flags, and caused an eviction that nothing explained.
    else if (this.policy === 'other' && this.#isSieve()) this.policy = 'sieve';
  }

  /** Looks for the real order after an operation that left `size` entries, unless it is known. */
  inferOrder(size: number, evidence: OrderEvidence): void {
    if (this.#isOrderless || this.#attemptsLeft === 0) return;
    const store = this.#store;
    const order = size < 2 ? undefined : inferOrder(store, evidence);
    if (size >= 2) this.#attemptsLeft--;
    if (order === UNORIENTED) {
      if (!this.#isIndexOrder) return;
      this.order = undefined;
      this.isUnoriented = true;
      return;
    }
    if (order) this.order = order;
    else if (this.#isIndexOrder && store.index.isReadable && !this.#hasPromoted)
      this.order = createContainerOrder(store, store.index.slots[0]);
    this.#isIndexOrder &&= !order;
    this.isUnoriented = false;
    const isRing = order instanceof LinkedOrder && order.list.layout.isRing;
    if (order) this.#hasLinkedList = order instanceof LinkedOrder && !isRing;
    if (size >= CONCLUSIVE_SIZE || (order && !isRing)) this.#attemptsLeft = 0;
  }

  /** While `isUnoriented`: whether `key` is away from both ends, so that finding it at one later shows the newest end. */
  isInterior(key: unknown): boolean {
    if (this.#attemptsLeft <= MAX_INFERENCE_ATTEMPTS / 2) return false;
    this.#attemptsLeft--;
    return inferOrder(this.#store, { key, previousKey: ABSENT }) === UNORIENTED;
  }

  /** A lookup or a store has moved an older entry to the newest end. */
  recordPromotion(isByStore = false): void {
    // A cache that is ordered by its writes is no LRU, unless its name or its lookup says so.
    if (isByStore && this.policy !== 'lru') {
      this.#isWriteOrdered = !this.#spec.isNamedFifo;
      if (this.#isWriteOrdered && this.policy) this.policy = 'other';
      return;
    }
    if (this.policy === 'sieve') this.#dropOrder('other');
    else if (!this.#spec.isNamedFifo) this.policy = 'lru';
    this.#hasPromoted = true;
  }

  /** A hit has left an older entry in position. */
  recordHitInPlace(key: unknown): void {
    const { marks } = this;
    const { isNamedLru } = this.#spec;
    if (this.#hasPromoted || this.#switchToParallelOrder(key)) return;
    if (this.#isSieve()) this.policy = 'sieve';
    else if (marks.hasFlag || (marks.hasCounter && !isNamedLru)) this.#dropOrder('other');
    else if (this.#isIndexOrder && (marks.hasOtherMark || this.#hasUnreadState()))
      this.#dropOrder(isNamedLru || (this.policy === 'lru' && !marks.hasOtherMark) ? 'lru' : 'other');
    else this.policy ??= this.#isWriteOrdered ? 'other' : 'fifo';
  }

  /** An operation on `key` has left the structure in a state that neither LRU nor FIFO produces. */
  recordDeparture(key: unknown, walk: OrderWalk): void {
    const { marks, order } = this;
    if (marks.hasCounter && !this.#spec.isNamedLru) this.#dropOrder('lfu');
    // Values that equalled their offsets had hidden that the array is only storage.
    else if (order instanceof ArrayOrder && this.#store.hasOffsetCells)
      this.#dropOrder(this.policy === 'lru' ? 'lru' : 'other');
    else if (walk.defects.length === 0) {
      if (this.policy !== 'lru') this.#dropOrder('other');
    } else if (order instanceof LinkedOrder) {
      const slots = this.#store.listSlots(new Set([order.getNode(key)]));
      if (order.hasAnotherLayout(key, walk, slots)) this.#dropOrder('other');
    } else if (order instanceof ArrayOrder && order.isLazyQueue(walk, this.#store)) this.#dropOrder('other');
  }

  /** A store has evicted an entry other than the oldest. */
  recordSelectiveEviction(): void {
    const { policy } = this;
    if (this.#hasPromoted || policy === 'sieve' || this.#store.index.slots.length > 1) return;
    if (this.marks.hasCounter && !this.#spec.isNamedLru) this.#dropOrder('lfu');
    else if (this.#isOrderless || this.isUnoriented) return;
    else if (this.#isSieve()) this.policy = 'sieve';
    else if (policy !== 'lru') this.#dropOrder('other');
    else if (this.#isIndexOrder && this.#hasUnreadState()) this.#dropOrder('lru');
  }

  /** Entries have moved from the index's first container to another. */
  recordTransfer(): void {
    const { index } = this.#store;
    const isRotation = index.slots.length === 2 && index.listContainerKeys(0).length <= 1;
    const rotatedCount = isRotation ? index.listContainerKeys(1).length : 0;
    const capacity = this.#store.state.readCapacity() ?? 2;
    // A segmented cache moves one entry at a time.
    if (rotatedCount >= Math.min(2, capacity) || this.policy === 'two-generation') {
      this.#dropOrder('two-generation');
      if (rotatedCount > (this.generationSize ?? 0)) this.generationSize = rotatedCount;
    } else this.#dropOrder('other');
  }

  /** A ring with flags is CLOCK. */
  #isSieve(): boolean {
    return this.marks.hasFlag && this.#hasLinkedList && !this.#hasPromoted;
  }

  #dropOrder(policy: Policy): void {
    this.policy = policy;
    this.order = undefined;
    this.#isOrderless = true;
    this.isUnoriented = false;
  }

  /** Adopts the order of a parallel Map in which the hit on `key` did move it to the end. */
  #switchToParallelOrder(key: unknown): boolean {
    if (!this.#isIndexOrder || this.#sampledHitCount > MAX_SAMPLED_HITS) return false;
    const orders = this.#store.parallelSlots.map((slot) => createContainerOrder(this.#store, slot));
    const order = orders.find((candidate) => {
      const { keys, defects } = candidate.walk();
      return defects.length === 0 && isSameKey(keys[0], key);
    });
    if (!order) return false;
    this.order = order;
    this.#isIndexOrder = false;
    this.recordPromotion();
    return true;
  }

  /** Whether the cache has state for each entry that could hold an order that this code cannot read. */
  #hasUnreadState(): boolean {
    const store = this.#store;
    if (store.isOpaque) return true;
    return store.state.roots.some((slot) => {
      if (store.index.slots.includes(slot) || store.parallelSlots.includes(slot)) return false;
      const value = slot.read();
      const size = isReadableArray(value) ? value.length : getContainerType(value)?.getSize(value as object);
      return ArrayBuffer.isView(value) || (size ?? 0) >= (store.index.getSize() ?? 2);
    });
  }
}
