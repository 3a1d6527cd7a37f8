import * as Code from '../../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent, Policy } from '../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import type { GenerationRule, Workload } from './workload.js';

/** quick-lru reports the most entries that it holds, which is twice its generation size less one. */
const QUICK_LRU_RULE: GenerationRule = { scale: 0.5, offset: 0.5 };

/** Chooses the policy to simulate, and detects the events which that simulation would not reproduce. */
export class PolicyChecker {
  /** False if the simulated policy only approximates the cache's own. */
  isExact: boolean;
  readonly policy: Workload['policy'];
  readonly #meta: CacheDescriptor;
  #lastUsedKey: KeyId | undefined;

  constructor(meta: CacheDescriptor, ownPolicy: Policy) {
    this.#meta = meta;
    const isSupported = ownPolicy === 'fifo' || ownPolicy === 'two-generation';
    this.policy = isSupported && meta.maxWeight === undefined ? ownPolicy : 'lru';
    const lacksRule = ownPolicy === 'two-generation' && meta.generationSize === undefined;
    this.isExact = this.policy === ownPolicy && !lacksRule;
  }

  /** @param initialMaxSize The cache's maxSize when the history starts. */
  getGenerationRule(initialMaxSize: number): GenerationRule | undefined {
    if (this.policy !== 'two-generation') return undefined;
    const { methods, generationSize = initialMaxSize } = this.#meta;
    if (!methods) return QUICK_LRU_RULE;
    // Code that tests `size > limit` holds one entry more than code that tests `size >= limit`.
    const offset = generationSize - initialMaxSize;
    if (offset === 0 || offset === 1) return { scale: 1, offset };
    this.isExact = false;
    return { scale: 1, offset: 0 };
  }

  /** A library's policy is known, but a hand-written class may depart from the one that it intends. */
  checkEvent({ code, key }: CacheEvent): void {
    if (!this.#meta.methods || (code & Code.ORIGIN_BITS) === Code.FROM_PANEL) return;
    const kind = code & Code.KIND_BITS;
    if (kind === Code.STRUCTURE) this.isExact = false;
    if (key === undefined || (kind !== Code.HIT && kind !== Code.PUT)) return;
    const identity = getKeyIdentity(key);
    const isInPlace = (code & Code.IN_PLACE) !== 0;
    if (this.policy === 'lru') {
      const isUnpromoted = (isInPlace && identity !== this.#lastUsedKey) || (code & Code.POSITIONED) !== 0;
      if (isUnpromoted && this.#meta.order !== 'none') this.isExact = false;
    } else if (this.policy === 'two-generation' && kind === Code.PUT && isInPlace) {
      // Implementations differ in whether an overwrite counts towards the generation's size.
      this.isExact = false;
    }
    this.#lastUsedKey = identity;
  }
}
