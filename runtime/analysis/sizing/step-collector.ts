import * as Code from '../../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent, Notice, Policy, Snapshot } from '../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import { IntList } from './int-list.js';
import { KeyNumbers } from './key-numbers.js';
import { PolicyChecker } from './policy-checker.js';
import { StepWeights } from './step-weights.js';
import {
  ACCESS,
  ALWAYS_HIT,
  CLEAR_ALL,
  encodeStep,
  getStepKey,
  getStepRole,
  INVALIDATE,
  MISS_WITHOUT_PUT,
  REMOVE,
  TOUCH,
} from './steps.js';
import type { Caveat, Workload } from './workload.js';

const NONE = -1;
const WAS_KEPT = 1;
const WAS_REJECTED = 2;

/** Converts one cache's events to steps, and records the caveats that make other sizes estimates. */
export class StepCollector {
  readonly caveats = new Set<Caveat>();
  readonly #meta: CacheDescriptor;
  readonly #numbers = new KeyNumbers<KeyId>();
  readonly #steps = new IntList();
  /** By key, the step of its miss that no put has followed yet. */
  readonly #pendingMisses = new IntList();
  /** By key, the results of admission for its values: WAS_KEPT, WAS_REJECTED or both. */
  readonly #admissions = new IntList();
  readonly #weights: StepWeights | undefined;
  readonly #policyChecker: PolicyChecker;
  #hits = 0;
  #misses = 0;
  #maxSize = 0;
  /** The first finite maxSize, since a hand-written cache may reveal its capacity late. */
  #initialMaxSize: number | undefined;
  #hasState = false;
  #wasResized = false;
  #knownUpTo = Number.POSITIVE_INFINITY;
  #firstTime = Number.POSITIVE_INFINITY;
  #pendingPromises = 0;
  #rejectsPromises = false;
  #consecutiveExpiries = 0;
  /** The numbers of the calls whose promises have not settled, whether or not an entry holds them. */
  readonly #unsettled = new Set<number>();

  constructor(meta: CacheDescriptor, policy: Policy, isWeighted: boolean) {
    this.#meta = meta;
    this.#policyChecker = new PolicyChecker(meta, policy);
    if (isWeighted) this.#weights = new StepWeights();
    if (meta.store) this.caveats.add('store');
  }

  load({ entries, evictions, maxSize }: Snapshot): void {
    if (this.#hasState && maxSize !== this.#maxSize) this.#wasResized = true;
    this.#setMaxSize(maxSize);
    this.#hasState = true;
    this.#steps.push(encodeStep(CLEAR_ALL, 0));
    const stored = entries.filter((entry) => !(entry.flags & Code.PINNED)).reverse();
    for (const { key, putAt, weight, flags } of stored) {
      const number = this.#getKeyNumber(key);
      if (!(flags & Code.PENDING)) this.#recordAdmission(number, WAS_KEPT);
      this.#weights?.put(number, weight, false);
      this.#push(TOUCH, number);
      if (putAt < this.#firstTime) this.#firstTime = putAt;
    }
    if (evictions > 0) this.#knownUpTo = Math.min(this.#knownUpTo, this.#weights ? stored.length : maxSize);
    // Under another policy, the initial entries at one size imply nothing about those at any other.
    if (stored.length > 0 && this.#policyChecker.policy !== 'lru') this.#knownUpTo = -1;
  }

  add(event: CacheEvent): void {
    const { code, time } = event;
    const kind = code & Code.KIND_BITS;
    this.#policyChecker.checkEvent(event);
    if (Code.isEntryEvent(kind)) {
      // An entry that was evicted here might have lived to expire in a larger cache.
      if (time < this.#firstTime) this.#firstTime = time;
      if (this.#meta.ttl && time - this.#firstTime >= this.#meta.ttl) this.caveats.add('expiry');
      if (kind !== Code.EVICTION) this.#addKeyed(kind, code, event.key as KeyId, event.fields?.weight);
    } else if (kind === Code.NOTICE && code & Code.FILTERED && event.key !== undefined) {
      this.#recordRejection(this.#getKeyNumber(event.key));
    } else if (kind === Code.NOTICE && event.key !== undefined && event.fields?.weight !== undefined) {
      // The value exceeded this `maxWeight`, but may fit another.
      this.#put(Code.PUT, this.#getKeyNumber(event.key), event.fields.weight);
    } else if (kind === Code.NOTICE && (event.detail as Notice | undefined)?.topic === 'absent-delete') {
      this.#steps.push(encodeStep(REMOVE, this.#getKeyNumber(event.key ?? '')));
    } else if (kind === Code.RETURN) {
      if (code & Code.PENDING && event.fields?.call !== undefined) this.#unsettled.add(event.fields.call);
    } else if (kind === Code.FINISH && !Code.isUnobserved(code)) {
      // An unobserved promise may still be pending.
      this.#unsettled.delete(event.fields?.call ?? -1);
    } else if (kind === Code.CLEAR) {
      this.#steps.push(encodeStep(CLEAR_ALL, 0));
    } else if (kind === Code.RESIZE) {
      this.#wasResized = true;
      this.#setMaxSize(event.amount);
    } else if (kind === Code.SNAPSHOT) {
      this.load(event.detail as Snapshot);
    }
  }

  finish(): Workload {
    // The history may end between a miss and its put, and nothing depends on that put.
    const { items, length } = this.#steps;
    if (length > 0 && getStepRole(items[length - 1]) === MISS_WITHOUT_PUT)
      items[length - 1] = encodeStep(ACCESS, getStepKey(items[length - 1]));
    // `cacheIf` never tests a promise that was evicted.
    if (this.#rejectsPromises && this.caveats.has('async')) this.caveats.add('refusals');
    const actual = this.#wasResized ? undefined : { hits: this.#hits, misses: this.#misses };
    const { policy } = this.#policyChecker;
    const generationRule = this.#policyChecker.getGenerationRule(this.#initialMaxSize ?? Infinity);
    if (!this.#policyChecker.isExact) this.caveats.add('policy');
    // A log is replayed with one of the two limits, and is sized by each without the other.
    const { source, maxWeight = Infinity } = this.#meta;
    const isLog = source.kind === 'file';
    return {
      policy,
      generationRule,
      steps: this.#steps.toArray(),
      distinctKeys: this.#numbers.keys.length,
      recursion: undefined,
      maxSize: this.#maxSize,
      actual: isLog && maxWeight < Infinity ? undefined : actual,
      knownUpTo: this.#knownUpTo,
      caveats: [...this.caveats],
      weighing: this.#weights && {
        weights: this.#weights.toArray(length),
        maxWeight,
        maxSize: isLog ? Infinity : this.#maxSize,
        actual: isLog && this.#maxSize < Infinity ? undefined : actual,
        caveats: this.#weights.hasLateWeights ? ['late-weights'] : [],
      },
    };
  }

  #setMaxSize(maxSize: number): void {
    this.#maxSize = maxSize;
    if (maxSize < Infinity) this.#initialMaxSize ??= maxSize;
  }

  #push(role: number, key: number): void {
    this.#weights?.mark(this.#steps.length, key);
    this.#steps.push(encodeStep(role, key));
  }

  #getKeyNumber(key: KeyId): number {
    const number = this.#numbers.getNumber(getKeyIdentity(key));
    if (number === this.#pendingMisses.length) {
      this.#pendingMisses.push(NONE);
      this.#admissions.push(0);
    }
    return number;
  }

  #recordAdmission(key: number, admission: number): void {
    this.#admissions.items[key] |= admission;
    if (this.#admissions.items[key] === (WAS_KEPT | WAS_REJECTED)) this.caveats.add('refusals');
  }

  /** A later put of `key` does not belong to the miss whose result was rejected. */
  #recordRejection(key: number): void {
    this.#recordAdmission(key, WAS_REJECTED);
    this.#pendingMisses.items[key] = NONE;
    // At size 0 the miss was assumed to store its result.
    const { items, length } = this.#steps;
    if (items[length - 1] === encodeStep(ACCESS, key) && this.#maxSize === 0)
      items[length - 1] = encodeStep(MISS_WITHOUT_PUT, key);
  }

  #addKeyed(kind: number, code: number, id: KeyId, weight: number | undefined): void {
    const steps = this.#steps;
    if (kind === Code.HIT) this.#hits++;
    if (code & Code.PINNED || (kind === Code.HIT && code & Code.NO_ENTRY)) {
      if (kind === Code.HIT) steps.push(encodeStep(ALWAYS_HIT, 0));
      return;
    }
    const key = this.#getKeyNumber(id);
    // A call made while a promise is pending may come from its continuation, which a hit would skip.
    if (code & Code.CALL && this.#pendingPromises + this.#unsettled.size > 0) this.caveats.add('async');
    if (kind === Code.HIT) {
      if (weight !== undefined) this.#weights?.put(key, weight, false);
      this.#push(ACCESS, key);
    } else if (kind === Code.MISS) {
      if (code & Code.REFRESH) return;
      this.#misses++;
      // A cache of size 0 reports no puts.
      const isOff = this.#hasState && this.#maxSize === 0;
      this.#pendingMisses.items[key] = isOff ? NONE : steps.length;
      this.#push(isOff ? ACCESS : MISS_WITHOUT_PUT, key);
    } else if (kind === Code.PUT) {
      this.#put(code, key, weight);
    } else if (kind === Code.MOVE) {
      this.#push(TOUCH, key);
    } else if (kind === Code.SETTLE) {
      this.#pendingPromises = Math.max(0, this.#pendingPromises - 1);
      if (weight !== undefined) this.#weights?.settle(key, weight, steps.length);
      this.#recordAdmission(key, WAS_KEPT);
    } else if (kind === Code.DELETE && code & Code.FILTERED) {
      this.#pendingPromises = Math.max(0, this.#pendingPromises - 1);
      this.#rejectsPromises = true;
      steps.push(encodeStep(INVALIDATE, key));
    } else if (!(code & Code.EXCEEDS_MAX_WEIGHT && this.#meta.kind === 'cache')) {
      // A value that is too heavy removes the old one only at this limit. Its NOTICE becomes the put.
      if (kind === Code.EXPIRY) this.caveats.add('expiry');
      steps.push(encodeStep(REMOVE, key));
    }
    this.#consecutiveExpiries = kind === Code.EXPIRY ? this.#consecutiveExpiries + 1 : 0;
  }

  #put(code: number, key: number, weight: number | undefined): void {
    this.#weights?.put(key, weight, (code & Code.PENDING) !== 0);
    const steps = this.#steps;
    if (code & Code.PENDING) this.#pendingPromises++;
    else this.#recordAdmission(key, WAS_KEPT);
    // A hand-written LRU moves a key by deleting it and putting it back.
    if (code & Code.REINSERTED && steps.items[steps.length - 1] === encodeStep(REMOVE, key)) steps.length--;
    const miss = this.#pendingMisses.items[key];
    if (miss !== NONE) {
      this.#pendingMisses.items[key] = NONE;
      steps.items[miss] = encodeStep(ACCESS, key);
      this.#weights?.mark(miss, key);
      // A put first removes expired entries; those steps do not make it a late put.
      if (miss === steps.length - 1 - this.#consecutiveExpiries) return;
      this.caveats.add('late-puts');
    }
    // Where a put does not always promote, one that is in place here adds its key at a size that lacks it.
    const mayAddKey = (this.#meta.order ?? 'recency') !== 'recency' || this.#policyChecker.policy !== 'lru';
    if (!(code & Code.IN_PLACE) || mayAddKey) this.#push(TOUCH, key);
  }
}
