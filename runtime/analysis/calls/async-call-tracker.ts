import { isUnobserved, PENDING, REJECTED } from '../../protocol/event-codes.js';
import type { CacheEvent, Preview } from '../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';

/** The outcome of a promise that a call returned. */
export interface Settlement {
  /** The id of the call that created the promise. */
  readonly call: number;
  readonly entry: string;
  /** The index of the FINISH event, or Infinity while the promise is pending. */
  event: number;
  /** The index from which the promise's state is unknown, until `event`; Infinity if it is always known. */
  unobservedEvent: number;
  isRejected: boolean;
  value: Preview | undefined;
  /** Milliseconds from the call's start, or NaN. */
  total: number;
}

/** Whether a PUT stores a promise. A table or library that does not await promises stores one as a plain value. */
export function storesPromise(code: number, value: Preview | undefined): boolean {
  return (code & PENDING) !== 0 || (typeof value === 'string' && /^Promise\b/.test(value));
}

const getEntryId = ({ cache, key }: CacheEvent): string => `${cache} ${getKeyIdentity(key as KeyId)}`;

/** Tracks the calls that continue asynchronously after they leave the stack. */
export class AsyncCallTracker {
  /** By call id, the settlement of the promise that the call returned or received as a hit. */
  readonly settlements = new Map<number, Settlement>();
  /** Maps an event's `call` field to the call's id. */
  readonly #callsByNumber = new Map<number, number>();
  /** By entry id, the pending computations. */
  readonly #computing = new Map<string, Set<Settlement>>();
  /** By entry id, the promise that the entry stores. */
  readonly #storedPromises = new Map<string, Settlement>();
  /** Maps the index of a put that followed an await to the call that made it. */
  readonly latePuts = new Map<number, number>();

  findCallByNumber(number: number): number | undefined {
    return this.#callsByNumber.get(number);
  }

  setCallNumber(call: number, number: number): void {
    this.#callsByNumber.set(number, call);
  }

  /** @param isStored Whether the call has put its promise in its entry. */
  recordReturn(call: number, event: CacheEvent, isStored: boolean): void {
    const entry = getEntryId(event);
    const settlement = {
      call,
      entry,
      event: Infinity,
      unobservedEvent: Infinity,
      isRejected: false,
      value: undefined,
      total: Number.NaN,
    };
    this.settlements.set(call, settlement);
    this.#computing.set(entry, (this.#computing.get(entry) ?? new Set<Settlement>()).add(settlement));
    if (isStored) this.#storedPromises.set(entry, settlement);
  }

  recordHit(call: number, event: CacheEvent): void {
    const stored = this.#storedPromises.size > 0 && this.#storedPromises.get(getEntryId(event));
    if (stored) this.settlements.set(call, stored);
  }

  /** Records that the entry's value was replaced or removed. */
  recordEntryChange(event: CacheEvent): void {
    if (this.#storedPromises.size > 0) this.#storedPromises.delete(getEntryId(event));
  }

  /** Records a put made outside the call stack. It is attributed only if exactly one call is computing the entry. */
  recordLatePut(event: CacheEvent, index: number): void {
    const computing = this.#computing.size > 0 && this.#computing.get(getEntryId(event));
    if (computing && computing.size === 1) this.latePuts.set(index, [...computing][0].call);
  }

  recordSettlement(event: CacheEvent, index: number): void {
    const call = this.#callsByNumber.get(event.fields?.call ?? -1);
    const settlement = call === undefined ? undefined : this.settlements.get(call);
    if (settlement?.event !== Infinity) return;
    if (isUnobserved(event.code)) {
      settlement.unobservedEvent = Math.min(settlement.unobservedEvent, index);
      return;
    }
    settlement.event = index;
    settlement.isRejected = (event.code & REJECTED) !== 0;
    settlement.value = event.value;
    settlement.total = event.amount;
    this.#stopComputing(settlement);
  }

  /** Discards the stored promises of `cache`, or of all caches if `cache` is undefined. */
  clearEntries(cache?: number): void {
    for (const entry of this.#storedPromises.keys()) {
      if (cache === undefined || entry.startsWith(`${cache} `)) this.#storedPromises.delete(entry);
    }
  }

  /** The calls whose promises have not settled. */
  *getUnsettledCalls(): Generator<number> {
    for (const computing of this.#computing.values()) for (const { call } of computing) yield call;
  }

  dropBefore(first: number): void {
    for (const [call, settlement] of this.settlements) {
      if (call >= first) continue;
      this.settlements.delete(call);
      if (settlement.call === call) this.#stopComputing(settlement);
    }
    for (const [entry, { call }] of this.#storedPromises)
      if (call < first) this.#storedPromises.delete(entry);
    for (const calls of [this.#callsByNumber, this.latePuts]) {
      for (const [key, call] of calls) if (call < first) calls.delete(key);
    }
  }

  #stopComputing(settlement: Settlement): void {
    const computing = this.#computing.get(settlement.entry);
    if (computing?.delete(settlement) && computing.size === 0) this.#computing.delete(settlement.entry);
  }
}
