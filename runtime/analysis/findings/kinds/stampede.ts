// Several callers miss one key while its value is being computed, and each computes it. The evidence is in the puts:
// callers that share one computation store its result once, or all store the same object.

import * as Code from '../../../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent, Notice } from '../../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../../protocol/key-id.js';
import { getPreviewType } from '../../../protocol/preview-type.js';
import { storesPromise } from '../../calls/async-call-tracker.js';
import { formatCount, formatPlural } from '../../formatting/quantities.js';
import type { FindingDefinition } from '../definition.js';
import { getCacheOrigin } from '../detection/cache-origin.js';
import type { Call } from '../detection/call-stack.js';
import type { Access, CacheDetector, Evidence } from '../detection/detector.js';
import { RepeatCounter, type RepeatSummary } from '../detection/examples.js';
import { type Advice, formatOptionsCode } from '../message.js';

export interface StampedeEvidence extends Evidence, RepeatSummary {
  type: 'stampede';
  /** `late-put`: the value is stored only when it arrives. Otherwise the promise was stored, and removed while pending. */
  cause: 'late-put' | 'eviction' | 'expiry';
  /** The key with the most concurrent computations, and their number. */
  peak: { key: KeyId; computations: number };
}

const MAX_KEYS = 4096;
/** A put that follows the previous one by more than this many times the first one's latency is an update. */
const MAX_LATENCY_RATIO = 4;
const MIN_PUT_INTERVAL_MS = 50;
const MIN_ASYNC_LATENCY_MS = 1;

/** The overlapping misses of one key. */
interface Burst {
  readonly startTime: number;
  /** The event indexes of the misses, oldest first. */
  readonly misses: number[];
  putCount: number;
  computations: number;
  /** Milliseconds from the first miss to the first put. */
  latency: number;
  lastPutTime: number;
}

/** A call whose promise was stored and is pending. */
interface PendingCall {
  readonly number: number;
  /** Why its entry was removed, if it was. */
  removal?: 'eviction' | 'expiry';
  computations: number;
}

class StampedeDetector implements CacheDetector<StampedeEvidence> {
  readonly #isFunction: boolean;
  readonly #bursts = new Map<KeyId, Burst>();
  readonly #pendingCalls = new Map<KeyId, PendingCall>();
  readonly #repeats = new RepeatCounter();
  #worst: Pick<StampedeEvidence, 'cause' | 'peak'> | undefined;
  #isProven = false;
  #delegatedMissIndex = -1;
  /** The latest miss. It becomes a burst only if another miss precedes its put, so most misses allocate nothing. */
  #lastMissKey: KeyId | undefined;
  #lastMissIndex = 0;
  #lastMissTime = 0;
  #lastPutIndex = -1;

  constructor({ kind }: CacheDescriptor) {
    this.#isFunction = kind === 'function';
  }

  onAccess({ key, index, isHit, time }: Access): void {
    if (!isHit && !this.#isFunction) this.#addMiss(key, index, time);
  }

  /** The caller joined a table of pending requests, so it computes nothing. */
  onMissDelegated(missIndex: number): void {
    this.#delegatedMissIndex = missIndex;
    if (this.#lastMissIndex === missIndex) this.#lastMissKey = undefined;
  }

  onCallEnd({ code, time, value }: CacheEvent, call: Call | undefined): void {
    if (!call?.isMiss || (code & Code.KIND_BITS) === Code.THROW) return;
    const isPromise = (code & Code.PENDING) !== 0;
    if (call.putCode !== 0) {
      if (isPromise) this.#addPendingCall(call);
      // A function that takes a callback returns nothing, and stores its result later.
    } else if ((isPromise || value === 'undefined') && this.#delegatedMissIndex < call.event) {
      this.#addMiss(call.key, call.event, time);
    }
  }

  onCallFinish({ key, fields }: CacheEvent): void {
    const identity = getKeyIdentity(key as KeyId);
    if (this.#pendingCalls.get(identity)?.number === fields?.call) this.#pendingCalls.delete(identity);
  }

  /** The cache rejected a put, which ends the miss before it. */
  onNotice({ topic }: Notice, key: KeyId | undefined): void {
    if (topic !== 'not-stored' || key === undefined) return;
    if (getKeyIdentity(key) === this.#lastMissKey) this.#lastMissKey = undefined;
    this.#bursts.delete(getKeyIdentity(key));
  }

  onEntryChange(event: CacheEvent, index: number): void {
    const kind = event.code & Code.KIND_BITS;
    if (kind === Code.PUT) {
      this.#processPut(event);
      this.#lastPutIndex = index;
    } else if (Code.isRemoval(kind) && this.#pendingCalls.size > 0) {
      const identity = getKeyIdentity(event.key as KeyId);
      const pending = this.#pendingCalls.get(identity);
      // A delete is a deliberate invalidation.
      if (kind === Code.DELETE) this.#pendingCalls.delete(identity);
      else if (pending) pending.removal = kind === Code.EVICTION ? 'eviction' : 'expiry';
    }
  }

  onCacheChange({ code }: CacheEvent): void {
    if ((code & Code.KIND_BITS) !== Code.CLEAR && !Code.invalidatesEntries(code)) return;
    this.#lastMissKey = undefined;
    this.#bursts.clear();
    this.#pendingCalls.clear();
  }

  getEvidence(): StampedeEvidence | undefined {
    const worst = this.#worst;
    return worst && { type: 'stampede', ...worst, ...this.#repeats.summarize(), suspected: !this.#isProven };
  }

  #addMiss(key: KeyId, index: number, time: number): void {
    if (this.#lastMissKey !== undefined)
      this.#addToBurst(this.#lastMissKey, this.#lastMissIndex, this.#lastMissTime);
    this.#lastMissKey = getKeyIdentity(key);
    this.#lastMissIndex = index;
    this.#lastMissTime = time;
  }

  #addToBurst(identity: KeyId, index: number, time: number): void {
    if (this.#bursts.size >= MAX_KEYS) this.#bursts.clear();
    const burst = this.#bursts.get(identity);
    // A miss after a put means that the entry was removed, which starts another burst.
    if (burst?.putCount === 0) {
      if (burst.misses.length < MAX_KEYS) burst.misses.push(index);
      return;
    }
    const timing = { startTime: time, latency: 0, lastPutTime: time };
    this.#bursts.set(identity, { misses: [index], putCount: 0, computations: 1, ...timing });
  }

  #processPut({ code, key, value, time }: CacheEvent): void {
    if (code & Code.REINSERTED || (this.#lastMissKey === undefined && this.#bursts.size === 0)) return;
    const identity = getKeyIdentity(key as KeyId);
    if (identity === this.#lastMissKey) {
      this.#lastMissKey = undefined;
      const firstMissIndex = this.#bursts.get(identity)?.misses[0];
      if (firstMissIndex === undefined) return;
      // Code that stores right after its miss is synchronous, so an older miss of this key was never completed.
      const isSynchronous = !this.#isFunction && time - this.#lastMissTime < MIN_ASYNC_LATENCY_MS;
      if (isSynchronous && this.#lastPutIndex > firstMissIndex) this.#bursts.delete(identity);
      else this.#addToBurst(identity, this.#lastMissIndex, this.#lastMissTime);
    }
    const burst = this.#bursts.get(identity);
    if (burst === undefined) return;
    const missIndex = burst.misses[burst.putCount++];
    const isFirst = burst.putCount === 1;
    if (isFirst) burst.latency = time - burst.startTime;
    const isUpdate =
      missIndex === undefined ||
      (code & Code.ORIGIN_BITS) === Code.FROM_PANEL ||
      (!isFirst &&
        time - burst.lastPutTime > Math.max(MIN_PUT_INTERVAL_MS, burst.latency * MAX_LATENCY_RATIO));
    burst.lastPutTime = time;
    // After a promise has been stored, the next put replaces it by its result.
    const isComplete = burst.putCount >= burst.misses.length || (isFirst && storesPromise(code, value));
    if (isUpdate || isComplete) this.#bursts.delete(identity);
    if (isFirst || isUpdate || code & Code.SAME_VALUE) return;
    // Equal primitives may be the result of one shared request. Distinct objects are not.
    this.#isProven ||= value !== undefined && getPreviewType(value) === 'object';
    this.#addRepeat(key as KeyId, missIndex, ++burst.computations, 'late-put');
  }

  #addPendingCall({ key, event, number }: Call): void {
    if (number === undefined) return;
    if (this.#pendingCalls.size >= MAX_KEYS) this.#pendingCalls.clear();
    const identity = getKeyIdentity(key);
    const previous = this.#pendingCalls.get(identity);
    const computations = previous?.removal ? previous.computations + 1 : 1;
    this.#pendingCalls.set(identity, { number, computations });
    if (!previous?.removal) return;
    this.#addRepeat(key, event, computations, previous.removal);
  }

  #addRepeat(key: KeyId, missIndex: number, computations: number, cause: StampedeEvidence['cause']): void {
    this.#repeats.add(key, missIndex);
    if (computations > (this.#worst?.peak.computations ?? 0))
      this.#worst = { cause, peak: { key, computations } };
  }
}

function getAdvice({ cause }: StampedeEvidence, meta: CacheDescriptor): Advice {
  if (cause === 'eviction')
    return {
      fix: 'The pending entry was evicted. Raise the size to at least the number of concurrent keys.',
    };
  if (cause === 'expiry') {
    return {
      fix: 'The pending entry expired. Use a ttl that is longer than the computation, or one that starts when it settles.',
      code: formatOptionsCode(meta, 'ttl: () => milliseconds'),
    };
  }
  const hint =
    meta.library === 'lru-cache'
      ? ' cache.fetch(key), with a fetchMethod, does both.'
      : getCacheOrigin(meta) === 'lru-lens'
        ? ' memoize does both.'
        : '';
  return {
    fix: `Store the promise before awaiting it, so that later callers share it, and delete it if it rejects.${hint}`,
    code: 'const promise = load(key);\ncache.set(key, promise);\npromise.catch(() => cache.delete(key));\nreturn promise;',
  };
}

export const stampede: FindingDefinition<StampedeEvidence> = {
  kind: 'stampede',
  scope: 'cache',
  createDetector: (meta) => new StampedeDetector(meta),
  describe(evidence, meta, formatCall) {
    const { cause, peak, repeats } = evidence;
    const outcome = cause === 'late-put' ? 'and each caller stored a result' : 'and each ran the function';
    return {
      title: 'Cache stampede: concurrent misses of one key each compute it',
      evidence: `${formatCall(peak)} missed ${formatCount(peak.computations)} times before an earlier result arrived, ${outcome}. ${formatPlural(repeats, 'computation')} in all could have been shared.`,
      ...getAdvice(evidence, meta),
    };
  },
};
