import * as Code from '../../protocol/event-codes.js';
import type { CacheEvent, Snapshot } from '../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import { IntList } from './int-list.js';
import { ACCESS, ALWAYS_HIT, CLEAR_ALL, encodeStep, REMOVE, RERUN, TOUCH } from './steps.js';
import type { Caveat, Recursion } from './workload.js';

interface OpenCall {
  key: number;
  depth: number;
  /** The index of its first step in `#pendingSteps`. */
  from: number;
  /** `cacheIf` rejected its result. */
  isRejected: boolean;
}

/** Derives from recorded calls the steps that each key's computation takes on a group of caches. */
export class RecursionCollector {
  readonly caveats = new Set<Caveat>();
  /** By cache id. */
  readonly #members = new Map<number, { index: number; numbers: Map<KeyId, number> }>();
  readonly #maxSizes: number[];
  /** A stack of the root steps and those of each open call. A call's steps are popped when it ends. */
  readonly #pendingSteps = new IntList();
  readonly #open: OpenCall[] = [];
  /** The keys of the open calls that no put has followed. */
  readonly #unstored = new Set<number>();
  readonly #bodies = new IntList();
  readonly #bodyStart = new IntList();
  readonly #bodyEnd = new IntList();
  readonly #throws = new IntList();
  readonly #cacheOf = new IntList();
  readonly #weights = new Map<number, number>();

  /** @param cacheIds The first is the one being sized. */
  constructor(cacheIds: number[]) {
    for (const [index, id] of cacheIds.entries()) this.#members.set(id, { index, numbers: new Map() });
    this.#maxSizes = cacheIds.map(() => 0);
  }

  load(cacheId: number, { entries, evictions, maxSize }: Snapshot): void {
    const index = this.#members.get(cacheId)?.index as number;
    this.#maxSizes[index] = maxSize;
    this.#pendingSteps.push(encodeStep(CLEAR_ALL, index));
    const stored = entries.filter((entry) => !(entry.flags & Code.PINNED)).reverse();
    for (const { key } of stored)
      this.#pendingSteps.push(encodeStep(TOUCH, this.#getKeyNumber(cacheId, key)));
    for (const { key, weight } of stored) this.#setWeight(cacheId, key, weight);
    if (stored.length > 0 || evictions > 0) this.caveats.add('warm-start');
  }

  add(event: CacheEvent): void {
    const { code, cache, depth } = event;
    const member = this.#members.get(cache);
    if (!member) return;
    this.#setWeight(cache, event.key, event.fields?.weight);
    const kind = code & Code.KIND_BITS;
    const push = (role: number): void =>
      this.#pendingSteps.push(encodeStep(role, this.#getKeyNumber(cache, event.key ?? '')));
    // A result that exceeded this `maxWeight` is stored at a larger one.
    if (kind === Code.PUT || code & Code.EXCEEDS_MAX_WEIGHT)
      this.#unstored.delete(this.#getKeyNumber(cache, event.key ?? ''));
    if (kind === Code.ENTER || (Code.endsCall(kind) && code & Code.ENTERED)) {
      // A call with no lookup runs at every size, so its sub-calls belong to its caller.
      this.#abandonFrom(depth);
    } else if (Code.endsCall(kind)) {
      this.#abandonFrom(depth + 1);
      const call = this.#open.at(-1);
      // In an unbounded cache, a result with no put is one that the function never stores.
      const mayBeStored = this.#maxSizes[member.index] !== Infinity || (code & Code.PENDING) !== 0;
      const isStored = !this.#unstored.delete(call?.key ?? -1);
      // The continuation of an async function runs outside its call, so the simulation cannot skip it on a
      // hit.
      if (code & Code.PENDING && !isStored) this.caveats.add('async');
      if (call?.depth === depth)
        this.#close(kind === Code.THROW || call.isRejected || !(isStored || mayBeStored), true);
      else this.caveats.add('partial-calls');
    } else if (code & Code.CALL && Code.isAccess(kind)) {
      this.#abandonFrom(depth);
      push(code & Code.PINNED ? ALWAYS_HIT : code & Code.REFRESH ? RERUN : ACCESS);
      if (kind === Code.HIT) return;
      const key = this.#getKeyNumber(cache, event.key ?? '');
      this.#unstored.add(key);
      this.#open.push({ key, depth, from: this.#pendingSteps.length, isRejected: false });
    } else if (kind === Code.NOTICE && code & Code.FILTERED) {
      const call = this.#open.at(-1);
      if (call?.key === this.#getKeyNumber(cache, event.key ?? '')) call.isRejected = true;
      // `cacheIf` tests a promise after its call ends, and only if it is still cached.
      else this.caveats.add('refusals');
    } else if (kind === Code.MOVE || (kind === Code.PUT && isExplicitPut(code))) {
      push(TOUCH);
    } else if (kind === Code.DELETE || kind === Code.EXPIRY) {
      if (kind === Code.EXPIRY) this.caveats.add('expiry');
      push(REMOVE);
    } else if (kind === Code.CLEAR) {
      this.#pendingSteps.push(encodeStep(CLEAR_ALL, member.index));
    } else if (kind === Code.SNAPSHOT) {
      this.load(cache, event.detail as Snapshot);
    } else if (Code.invalidatesEntries(kind)) {
      this.caveats.add('gaps');
      this.processGap();
    } else if (kind === Code.RESIZE) {
      this.#maxSizes[member.index] = event.amount;
      if (member.index > 0) this.caveats.add('mismatch');
    }
  }

  /** Closes the calls at this depth and deeper, whose ends were not recorded. */
  #abandonFrom(depth: number): void {
    while ((this.#open.at(-1)?.depth ?? -1) >= depth) {
      this.caveats.add('partial-calls');
      this.#close(false, false);
    }
  }

  processGap(): void {
    this.#abandonFrom(0);
  }

  finish(): Recursion {
    this.#abandonFrom(0);
    return {
      roots: this.#pendingSteps.toArray(),
      bodies: this.#bodies.toArray(),
      bodyStart: this.#bodyStart.toArray(),
      bodyEnd: this.#bodyEnd.toArray(),
      throws: this.#throws.toArray(),
      cacheOf: this.#cacheOf.toArray(),
      weights: new Float64Array(this.#cacheOf.length).map((_, key) => this.#weights.get(key) ?? 0),
      maxSizes: this.#maxSizes,
    };
  }

  #close(threw: boolean, isComplete: boolean): void {
    const { key, from } = this.#open.pop() as OpenCall;
    const pendingSteps = this.#pendingSteps;
    const start = this.#bodyStart.items[key];
    const length = this.#bodyEnd.items[key] - start;
    if (start >= 0 && isComplete) {
      let isSame = length === pendingSteps.length - from && this.#throws.items[key] === Number(threw);
      for (let index = 0; isSame && index < length; index++)
        isSame = this.#bodies.items[start + index] === pendingSteps.items[from + index];
      if (!isSame) this.caveats.add('varying-calls');
    }
    // If a key's computations differ, prefer one that returned to one that threw.
    if (start < 0 || (isComplete && !threw && this.#throws.items[key] === 1)) {
      this.#bodyStart.items[key] = this.#bodies.length;
      for (let index = from; index < pendingSteps.length; index++)
        this.#bodies.push(pendingSteps.items[index]);
      this.#bodyEnd.items[key] = this.#bodies.length;
      this.#throws.items[key] = Number(threw);
    }
    pendingSteps.length = from;
  }

  #setWeight(cacheId: number, key: KeyId | undefined, weight: number | undefined): void {
    if (weight === undefined || key === undefined || this.#members.get(cacheId)?.index !== 0) return;
    this.#weights.set(this.#getKeyNumber(cacheId, key), weight);
  }

  #getKeyNumber(cacheId: number, key: KeyId): number {
    const { index, numbers } = this.#members.get(cacheId) as { index: number; numbers: Map<KeyId, number> };
    const identity = getKeyIdentity(key);
    let number = numbers.get(identity);
    if (number === undefined) {
      number = this.#cacheOf.length;
      numbers.set(identity, number);
      this.#cacheOf.push(index);
      for (const list of [this.#bodyStart, this.#bodyEnd]) list.push(-1);
      this.#throws.push(0);
    }
    return number;
  }
}

/** Whether a put moves its entry and does not come from a call storing its result. */
function isExplicitPut(code: number): boolean {
  return !(code & (Code.PINNED | Code.IN_PLACE)) && (code & Code.ORIGIN_BITS) !== Code.FROM_COMPUTATION;
}
