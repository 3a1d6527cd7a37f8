// One monitor for every library whose entries form a list. An operation changes only the entry of its key,
// and removes entries only from the old end. So when it ends, those few entries are compared with the shadow.
// Operations inside another, by the library or by a callback, wait for the outermost: until then the list may
// be half changed.

import { isObject } from '../../cache/is-object.js';
import { droppedEvents } from '../../cache/probe.js';
import { AccessClassifier } from '../access-classifier.js';
import type { CacheTracker, FullEntry } from '../cache-tracker.js';
import { MethodPatches } from '../method-patches.js';
import { isSameKey } from '../same-key.js';
import type { ListLayout, Role } from './list-layout.js';

const NO_KEY = Symbol('no key');
const KEYED: Role[] = ['get', 'has', 'set', 'delete', 'peek'];

interface Operation {
  role: Role;
  /** As the cache stored it, where it was present. */
  key: unknown;
  before: FullEntry | undefined;
  moves: boolean;
  access: 'hit' | 'miss' | undefined;
  stored: boolean;
}

const isExpired = ({ expiresAt }: { expiresAt?: number }): boolean => !!expiresAt && expiresAt <= Date.now();

/** Whether turning a key into text runs none of the application's code, which must not run twice. */
function hasBuiltInToString(key: unknown): boolean {
  if (!isObject(key)) return true;
  if (Array.isArray(key)) return !key.some(isObject);
  const isOwnCode = (fn: unknown): boolean => typeof fn === 'function' && !`${fn}`.includes('[native code]');
  return key instanceof URL || ![key.toString, Reflect.get(key, Symbol.toPrimitive)].some(isOwnCode);
}

export class ListMonitor {
  readonly patches: MethodPatches;
  readonly #layout: ListLayout;
  readonly #tracker: CacheTracker;
  readonly #accesses = new AccessClassifier();
  #running: Operation | undefined;
  #finished: Operation[] = [];
  #maxSize: number;
  #isSilent = false;

  constructor(cache: object, layout: ListLayout, tracker: CacheTracker) {
    this.#layout = layout;
    this.#tracker = tracker;
    this.#maxSize = layout.maxSize();
    this.patches = new MethodPatches(tracker, layout.isUnbound);
    for (const [name, role] of Object.entries(layout.roles)) {
      this.patches.around(cache, name, (proceed, [key]) =>
        role === 'upsert' ? this.#runUpsert(key, proceed) : this.#run(role, key, proceed),
      );
    }
  }

  /** Runs a change that its caller reports. */
  runUnreported(change: () => void): void {
    const wasSilent = this.#isSilent;
    this.#isSilent = true;
    try {
      change();
    } finally {
      this.#isSilent = wasSilent;
    }
  }

  /** Runs a change that goes around the library's methods, and reports it as they would be. */
  change(role: Role, key: unknown, change: () => void): void {
    this.#run(role, key, change);
  }

  /** A miss is reported first, since computing the value may use the cache. The `set` that follows reports itself. */
  #runUpsert(key: unknown, proceed: () => unknown): unknown {
    const entry = this.#guard(() => this.#layout.read(key));
    this.#accesses.interrupt();
    if (entry && !isExpired(entry)) return this.#run('get', key, proceed);
    this.#tracker.miss(key);
    return proceed();
  }

  #run(methodRole: Role, key: unknown, proceed: () => unknown): unknown {
    const outer = this.#running;
    const isEviction = methodRole === 'delete' && outer?.role === 'other' && this.#layout.evictsThroughDelete;
    // An entry that leaves during a `peek` is reported as evicted.
    const role = isEviction ? 'peek' : methodRole;
    const operation = this.#isSilent ? undefined : this.#guard(() => this.#begin(role, key));
    if (operation === undefined) return proceed();
    this.#running = operation;
    try {
      const result = proceed();
      this.#guard(() => this.#end(operation, result, outer));
      return result;
    } finally {
      this.#running = outer;
      this.#guard(() => {
        this.#finished.push(operation);
        if (outer === undefined) this.#report();
      });
    }
  }

  #guard<T>(run: () => T): T | undefined {
    try {
      return run();
    } catch {
      this.#tracker.droppedEventCount++;
      droppedEvents.total++;
      return undefined;
    }
  }

  #begin(role: Role, key: unknown): Operation | undefined {
    const layout = this.#layout;
    const isKeyed = KEYED.includes(role);
    if (isKeyed && layout.stringifiesKeys && !hasBuiltInToString(key)) {
      this.#tracker.abandon('a key has a toString of its own, which watching would run twice');
      return undefined;
    }
    const before = isKeyed ? layout.read(key) : undefined;
    const staysPut =
      layout.order === 'insertion' || (before !== undefined && layout.movesToFront?.(key) === false);
    const moves = (role === 'get' || role === 'set') && !staysPut;
    return {
      role,
      key: isKeyed ? (before ?? { key }).key : NO_KEY,
      before,
      moves,
      access: undefined,
      stored: false,
    };
  }

  #end(operation: Operation, result: unknown, outer: Operation | undefined): void {
    const { role, key, before } = operation;
    const accesses = this.#accesses;
    if (role === 'get') {
      // A library may call its own `get` to move the entry that it sets.
      if (outer?.role === 'set' && outer.before && isSameKey(outer.key, key)) return;
      const found = before !== undefined && (result !== undefined || this.#layout.read(key) !== undefined);
      if (accesses.get(key, found)) operation.access = found ? 'hit' : 'miss';
    } else if (role === 'has' && !result) {
      // A `has` that finds its key moves nothing, so the access is the `get` that follows it.
      if (accesses.has(key, false)) operation.access = 'miss';
    } else if (role === 'set' && !this.#tracker.edit) accesses.set(key);
    else if (role !== 'peek' && outer === undefined) accesses.interrupt();
    operation.stored = role === 'set';
  }

  #report(): void {
    const tracker = this.#tracker;
    // A breakpoint in any report may let edits in, which come back here.
    const operations = this.#finished;
    this.#finished = [];
    const touched = new Set(operations.map(({ key }) => key));
    const maxSize = this.#layout.maxSize();
    const resizes = maxSize !== this.#maxSize;
    this.#maxSize = maxSize;
    if (operations.some(({ role }) => role === 'clear')) tracker.clear();
    if (operations.some(({ role }) => role === 'sweep')) this.#reportSwept(touched);
    for (const operation of operations) if (operation.key !== NO_KEY) this.#reportKey(operation, touched);
    for (const key of this.#findEvictedKeys(touched)) tracker.remove(key, 'eviction');
    if (resizes) tracker.resize(maxSize);
    if (touched.size - (touched.has(NO_KEY) ? 1 : 0) > 1) this.#reportFront(touched);
  }

  #reportKey({ role, key, before, moves, access, stored }: Operation, touched: Set<unknown>): void {
    const tracker = this.#tracker;
    const now = this.#layout.read(key);
    const known = tracker.shadow.get(key);
    // A callback may have looked up the very entry that is being put.
    if (now && !known && !stored) this.#reportPut(now, true, touched);
    if (access === 'hit') tracker.hit(key, !moves || !now);
    // Some libraries create a new entry on the `set` of an expired key.
    const isRenewed = now !== undefined && known !== undefined && !isSameKey(now.key, key);
    if (known && (!now || isRenewed)) {
      const hasExpired = isExpired(before ?? known) && !tracker.edit;
      const wasAsked = role === 'delete' || (role === 'set' && before !== undefined && touched.size === 1);
      tracker.remove(key, hasExpired ? 'expiry' : wasAsked ? 'delete' : 'eviction');
    }
    if (access === 'miss') tracker.miss(key);
    if (now === undefined) return;
    const entry = tracker.shadow.get(now.key);
    const differs = !entry || !Object.is(entry.value, now.value) || entry.expiresAt !== (now.expiresAt ?? 0);
    if (stored || differs) this.#reportPut(now, moves, touched);
    else if (moves && entry !== tracker.shadow.newest) tracker.move(now.key);
  }

  #reportPut({ key, value, expiresAt, weight }: FullEntry, moves: boolean, touched: Set<unknown>): void {
    this.#tracker.put(key, value, {
      evicted: this.#findEvictedKeys(touched),
      inPlace: !moves,
      expiresAt,
      weight,
    });
  }

  /** The entries that have left the old end, oldest first. */
  #findEvictedKeys(touched: Set<unknown>): unknown[] {
    const evicted: unknown[] = [];
    for (let entry = this.#tracker.shadow.oldest; entry; entry = entry.newer) {
      if (touched.has(entry.key)) continue;
      if (this.#layout.read(entry.key)) break;
      evicted.push(entry.key);
    }
    return evicted;
  }

  #reportSwept(touched: Set<unknown>): void {
    if (this.#layout.size?.() === this.#tracker.shadow.size && touched.size === 1) return;
    for (const entry of this.#tracker.shadow.list().reverse()) {
      if (touched.has(entry.key) || this.#layout.read(entry.key)) continue;
      this.#tracker.remove(entry.key, isExpired(entry) ? 'expiry' : 'eviction');
    }
  }

  /** Nested operations need not have moved their entries in the order in which they ended. */
  #reportFront(touched: Set<unknown>): void {
    const front: unknown[] = [];
    let expected = this.#tracker.shadow.newest;
    let agrees = true;
    for (const key of this.#layout.keys()) {
      if (!touched.has(key)) break;
      front.push(key);
      agrees &&= isSameKey(expected?.key, key);
      expected = expected?.older;
    }
    if (!agrees) for (const key of front.reverse()) this.#tracker.move(key);
  }
}
