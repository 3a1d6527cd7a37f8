// lru-cache has no events in a browser, and its methods call private ones that cannot be wrapped. But every
// entry enters and leaves through one Map, and an operation moves at most one entry, to the tail. So hooks on
// that Map note what left, and `report` compares only the operation's key and the tail with the shadow.
// It runs when an operation ends, and when one begins inside another, as a recursive `memo` does.

import { droppedEvents } from '../../../../cache/probe.js';
import { FROM_PANEL, PENDING } from '../../../../protocol/event-codes.js';
import { AccessClassifier } from '../../../access-classifier.js';
import type { RemovalCause } from '../../../adapter.js';
import type { CacheTracker } from '../../../cache-tracker.js';
import { MethodPatches } from '../../../method-patches.js';
import { isSameKey } from '../../../same-key.js';
import { findDefiningObjects } from '../../list-layout.js';
import type { Internals, LibraryCache, LookupOptions } from './internals.js';

const LOOKUPS = ['get', 'fetch', 'forceFetch', 'memo'];
const KEYED = [...LOOKUPS, 'has', 'set', 'delete'];
const UNKEYED = ['pop', 'clear', 'find', 'purgeStale', 'load'];
const NO_KEY = Symbol('no key');

interface Operation {
  method: string;
  key: unknown;
  /** The access that it has yet to report. */
  access: 'hit' | 'miss' | undefined;
  reportedPut: boolean;
  /** It is in a `delete`, its own or the library's. */
  deleting: boolean;
}

export class LruCacheMonitor {
  readonly patches: MethodPatches;
  readonly #cache: LibraryCache;
  readonly #internals: Internals;
  readonly #tracker: CacheTracker;
  readonly #accesses = new AccessClassifier();
  #running: Operation | undefined;
  #removals: { key: unknown; cause: RemovalCause; flags: number }[] = [];
  #cleared = false;
  #reportIsDue = false;
  /** By index: the deadline that was last reported. */
  readonly #deadlines: number[] = [];

  constructor(cache: LibraryCache, internals: Internals, tracker: CacheTracker) {
    this.#cache = cache;
    this.#internals = internals;
    this.#tracker = tracker;
    this.patches = new MethodPatches(tracker);
    for (const method of [...KEYED, ...UNKEYED]) {
      const keyed = KEYED.includes(method);
      this.patches.around(cache, method, (proceed, args) =>
        this.#run(method, keyed ? args[0] : NO_KEY, args[1], proceed),
      );
    }
    this.#watchKeyMap();
    if (findDefiningObjects(cache, 'get').length > 1) this.#watchForOtherKeys();
  }

  /** How many entries have left and are yet to be reported. */
  get unreportedCount(): number {
    return this.#removals.length;
  }

  /** Takes an entry as reported, and arranges to hear of the end of its fetch. */
  track(index: number): void {
    this.#deadlines[index] = this.#internals.getDeadline(index);
    const { keyList } = this.#internals.exposed;
    const key = keyList[index];
    this.#internals.followFetch(index, () => this.report(key));
  }

  /** Reports all that has changed since it last ran, with a look at one more key. It never throws. */
  report(key: unknown = NO_KEY): void {
    try {
      this.#reportChanges();
      if (key !== NO_KEY) this.#reportEntry(key);
    } catch {
      this.#tracker.droppedEventCount++;
      droppedEvents.total++;
    }
  }

  /** @param second The value of a `set`, or the options of a lookup. */
  #run(method: string, key: unknown, second: unknown, proceed: () => unknown): unknown {
    const outer = this.#running;
    if (outer && this.#isPartOf(outer, method, key)) return proceed();
    const operation: Operation = {
      method,
      key,
      access: undefined,
      reportedPut: false,
      deleting: method === 'delete',
    };
    // In version 10, `memo` calls `get` and `forceFetch` calls `fetch`: the inner call is the same access.
    if (outer?.access && outer.method !== method && LOOKUPS.includes(method) && isSameKey(outer.key, key)) {
      operation.access = outer.access;
      outer.access = undefined;
    } else {
      this.report(key);
      operation.access = this.#classifyAccess(method, key, second as LookupOptions | undefined);
    }
    this.#running = operation;
    let stored = false;
    try {
      const result = proceed();
      // A `has` that finds its key moves nothing, so the access is the `get` that follows it.
      if (method === 'has' && result) this.#accesses.interrupt();
      else if (method === 'has' && this.#accesses.has(key, false)) operation.access = 'miss';
      stored = method === 'set';
      return result;
    } finally {
      try {
        if (method === 'load') this.#tracker.resync();
        this.#reportChanges();
        if (stored) this.#reportSet(operation, second);
      } catch {
        this.#tracker.droppedEventCount++;
        droppedEvents.total++;
      }
      this.#running = outer;
    }
  }

  /** Up to version 10, the library removes what has expired with its own `delete`, and a last entry with `clear`. */
  #isPartOf(outer: Operation, method: string, key: unknown): boolean {
    if (method === 'clear') return outer.deleting && this.#cache.size === 1;
    if (method !== 'delete' || outer.method === 'delete') return false;
    const isOwn = outer.method === 'purgeStale' || (outer.method === 'get' && isSameKey(outer.key, key));
    if (!isOwn || !this.#internals.hasExpired(key)) return false;
    outer.deleting = true;
    return true;
  }

  #classifyAccess(method: string, key: unknown, options: LookupOptions | undefined): Operation['access'] {
    if (method === 'has' || method === 'set') return undefined;
    if (method !== 'get') this.#accesses.interrupt();
    if (!LOOKUPS.includes(method)) return undefined;
    const hits = this.#internals.willHit(method, key, options);
    if (method === 'get' && !this.#accesses.get(key, hits)) return undefined;
    return hits ? 'hit' : 'miss';
  }

  /** Setting the value that a key already has leaves nothing to compare, and is a put all the same. */
  #reportSet({ key, reportedPut }: Operation, value: unknown): void {
    if (this.#tracker.edit) this.#accesses.interrupt();
    else this.#accesses.set(key);
    if (reportedPut) return;
    const index = this.#internals.indexOf(key);
    if (index !== undefined) this.#reportPut(index, undefined, 0);
    else if (value !== undefined && this.#rejectsOnlyBySize())
      this.#tracker.reportTooHeavy(key, 'not stored: larger than maxSize or maxEntrySize');
  }

  /** A subclass's `set` may have reasons of its own. */
  #rejectsOnlyBySize(): boolean {
    return Boolean(this.#cache.maxEntrySize) && findDefiningObjects(this.#cache, 'set').length <= 1;
  }

  #watchKeyMap(): void {
    const { keyMap } = this.#internals.exposed;
    this.patches.around(keyMap, 'delete', (proceed, [key]) => {
      this.#recordRemoval(key);
      return proceed();
    });
    // The library deletes its last entry by clearing.
    this.patches.around(keyMap, 'clear', (proceed) => {
      if (this.#running?.method === 'clear') this.#cleared = true;
      else for (const key of keyMap.keys()) this.#recordRemoval(key);
      return proceed();
    });
    if (!this.#cache.fetchMethod) return;
    // A finished fetch stores its value outside any operation, and looks its key up first. Reporting then
    // keeps two that finish together in their order.
    this.patches.after(keyMap, 'get', () => {
      if (this.#running === undefined) this.report();
      this.#reportSoon();
    });
    this.patches.after(keyMap, 'set', () => this.#reportSoon());
  }

  /** A subclass's `get` may pass another key to the library's, and then no count of ours would be right. */
  #watchForOtherKeys(): void {
    let checked: Operation | undefined;
    this.patches.after(this.#internals.exposed.keyMap, 'get', ([key]) => {
      const operation = this.#running;
      if (operation?.method !== 'get' || operation === checked) return;
      checked = operation;
      if (!isSameKey(operation.key, key))
        this.#tracker.abandon('its subclass looks up other keys than it is given');
    });
  }

  #recordRemoval(key: unknown): void {
    const index = this.#internals.indexOf(key);
    if (index === undefined) return;
    const { exposed } = this.#internals;
    const { keyList, valList } = exposed;
    const operation = this.#running;
    let cause: RemovalCause = 'eviction';
    let flags = 0;
    if (keyList[index] == null && valList[index] == null) {
      // Only an eviction empties the slot before it updates the Map.
    } else if (operation === undefined) {
      if (exposed.isBackgroundFetch(valList[index])) [cause, flags] = ['delete', PENDING];
      else if (this.#internals.hasExpired(key)) cause = 'expiry';
    } else if (isSameKey(operation.key, key)) {
      const isAsked = operation.method === 'set' || operation.method === 'delete';
      cause = isAsked && (this.#tracker.edit || !this.#internals.isPurged(key)) ? 'delete' : 'expiry';
    } else if (operation.method === 'purgeStale' || operation.method === 'find') cause = 'expiry';
    this.#removals.push({ key, cause, flags });
    this.#reportSoon();
  }

  /** For changes outside any operation: by a purge timer, or at the end of a fetch. */
  #reportSoon(): void {
    if (this.#running !== undefined || this.#reportIsDue) return;
    this.#reportIsDue = true;
    queueMicrotask(() => {
      this.#reportIsDue = false;
      this.report();
    });
  }

  // A breakpoint in any report may let edits in, which come back here. So each change is taken off its list
  // before it is reported.
  #reportChanges(): void {
    const tracker = this.#tracker;
    const operation = this.#running;
    if (this.#cleared) {
      this.#cleared = false;
      tracker.clear();
    }
    if (operation?.access === 'hit') {
      operation.access = undefined;
      tracker.hit(operation.key, this.#internals.indexOf(operation.key) !== this.#internals.exposed.tail);
    }
    let evicted: unknown[] | undefined;
    if (this.#removals.length > 0) {
      const removals = this.#removals;
      this.#removals = [];
      for (const { key, cause, flags } of removals) {
        if (cause !== 'eviction') tracker.remove(key, cause, flags);
        else if (evicted) evicted.push(key);
        else evicted = [key];
      }
    }
    if (operation?.access === 'miss') {
      operation.access = undefined;
      tracker.miss(operation.key);
    }
    const { keyList, tail } = this.#internals.exposed;
    const isEmpty = this.#cache.size === 0;
    const tailKey = keyList[tail];
    const tookEvictions = !isEmpty && this.#reportEntry(tailKey, evicted);
    if (evicted && !tookEvictions) for (const key of evicted) tracker.remove(key, 'eviction');
    if (operation && operation.key !== NO_KEY && (isEmpty || operation.key !== tailKey))
      this.#reportEntry(operation.key);
  }

  /** Reports how one entry differs from the shadow's. Returns true if that was a put. */
  #reportEntry(key: unknown, evicted?: unknown[]): boolean {
    const index = this.#internals.indexOf(key);
    if (index === undefined) return false;
    const { shadow } = this.#tracker;
    const { valList, tail } = this.#internals.exposed;
    const known = shadow.get(key);
    const isSame = known !== undefined && Object.is(known.value, valList[index]);
    const isSet = this.#running?.method === 'set' && isSameKey(this.#running.key, key);
    if (isSame && this.#deadlines[index] === this.#internals.getDeadline(index)) {
      if (index === tail && known !== shadow.newest) this.#tracker.move(key);
      return false;
    }
    // A lookup that renews an entry's time leaves it marked as edited.
    this.#reportPut(index, evicted, isSame && !isSet ? known.flags & FROM_PANEL : 0);
    return true;
  }

  #reportPut(index: number, evicted: unknown[] | undefined, mark: number): void {
    const { key, value, expiresAt, weight, flags = 0 } = this.#internals.getEntry(index);
    if (this.#running && isSameKey(this.#running.key, key)) this.#running.reportedPut = true;
    this.track(index);
    const inPlace = index !== this.#internals.exposed.tail;
    this.#tracker.put(key, value, { evicted, expiresAt, weight, inPlace, flags: flags | mark });
  }
}
