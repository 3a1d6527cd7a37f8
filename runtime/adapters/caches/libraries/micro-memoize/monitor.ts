import { CallKey } from '../../../../cache/call-key.js';
import { isObject } from '../../../../cache/is-object.js';
import { droppedEvents } from '../../../../cache/probe.js';
import { hasSameParts } from '../../../../memoize/keys.js';
import { PENDING, RESOLVED } from '../../../../protocol/event-codes.js';
import type { CacheTracker, FullEntry } from '../../../cache-tracker.js';
import { MethodPatches } from '../../../method-patches.js';
import type { MicroCache, MicroEvent, MicroNode } from './types.js';

const EVENT_TYPES = ['add', 'delete', 'hit', 'update'] as const;

/** Follows `cache.on`, and wraps the three methods whose events are incomplete. */
export class MicroMemoizeMonitor {
  /** What the promises in the cache resolved to. */
  readonly results = new WeakMap<object, unknown>();
  readonly #cache: MicroCache;
  readonly #tracker: CacheTracker;
  readonly #ttl: number | undefined;
  readonly #patches: MethodPatches;
  /** A node keeps one array of arguments for life, and its events carry that array. */
  readonly #keys = new WeakMap<unknown[], CallKey>();
  /** The eviction that the next `add` caused. */
  #evicted: CallKey[] = [];
  #method: 'set' | 'get' | 'clear' | undefined;
  /** Whether the running `set` or `get` has fired its event. */
  #hasFiredEvent = false;
  #duplicateCount = 0;

  constructor(cache: MicroCache, tracker: CacheTracker, ttl: number | undefined) {
    this.#cache = cache;
    this.#tracker = tracker;
    this.#patches = new MethodPatches(tracker);
    this.#ttl = ttl;
    for (const type of EVENT_TYPES) cache.on(type, this.#listener);
    this.#wrap('clear', () => tracker.clear());
    this.#wrap('get', ([args]) => {
      if (!this.#hasFiredEvent) tracker.miss(new CallKey(0, [...(args as unknown[])]));
    });
    // `set` on the newest entry fires nothing.
    this.#wrap('set', () => {
      if (!this.#hasFiredEvent && cache.h) this.put(cache.h, true);
    });
  }

  detach(): void {
    for (const type of EVENT_TYPES) this.#cache.off(type, this.#listener);
    this.#patches.undo();
  }

  getKey(args: unknown[]): CallKey {
    let key = this.#keys.get(args);
    if (key === undefined) {
      key = new CallKey(0, args);
      if (this.#isTaken(key)) key = new CallKey(0, args, ++this.#duplicateCount);
      this.#keys.set(args, key);
    }
    return key;
  }

  createEntry({ k, v }: Pick<MicroNode, 'k' | 'v'>): FullEntry {
    const key = this.getKey(k);
    return isObject(v) && this.results.has(v)
      ? { key, value: this.results.get(v), flags: RESOLVED }
      : { key, value: v };
  }

  put(node: Pick<MicroNode, 'k' | 'v'>, inPlace: boolean): void {
    const {
      key,
      value,
      flags = this.#cache.p && node.v instanceof Promise ? PENDING : 0,
    } = this.createEntry(node);
    // The library starts an entry's timer once, when it is added.
    const expiresAt = this.#tracker.shadow.get(key)?.expiresAt ?? (this.#ttl && Date.now() + this.#ttl);
    this.#tracker.put(key, value, { inPlace, flags, expiresAt, evicted: this.#evicted.splice(0) });
  }

  /**
   * The library adds a second node for the same arguments when a call re-enters with them, or when its own
   * comparison says that they differ. This walks the list once a node, as the library did for the miss.
   */
  #isTaken(key: CallKey): boolean {
    for (let node = this.#cache.h; node; node = node.n) {
      const other = this.#keys.get(node.k);
      if (other && other.custom === undefined && hasSameParts(key.parts, other.parts)) return true;
    }
    return false;
  }

  #wrap(method: 'set' | 'get' | 'clear', after: (args: unknown[]) => void): void {
    this.#patches.around(this.#cache, method, (proceed, args) => {
      const outer = [this.#method, this.#hasFiredEvent] as const;
      [this.#method, this.#hasFiredEvent] = [method, false];
      try {
        const result = proceed();
        after(args);
        return result;
      } finally {
        [this.#method, this.#hasFiredEvent] = outer;
      }
    });
  }

  readonly #listener = (event: MicroEvent): void => {
    try {
      if (event.type === 'delete') this.#handleDelete(event);
      else if (event.reason === 'resolved' && event.type === 'update') this.#handleResolve(event);
      else this.#handleAccess(event);
    } catch {
      this.#tracker.droppedEventCount++;
      droppedEvents.total++;
    }
  };

  #handleAccess({ type, key: k, value: v }: MicroEvent): void {
    const tracker = this.#tracker;
    const key = this.getKey(k);
    const isSet = this.#method === 'set' && !this.#hasFiredEvent;
    this.#hasFiredEvent = true;
    if (type === 'hit') tracker.hit(key);
    else if (type === 'add') {
      // There is no event for a miss: a call's `add` implies one.
      if (!isSet && !tracker.edit && !tracker.isMuted) tracker.miss(key);
      this.put({ k, v }, false);
    } else if (isSet) this.put({ k, v }, false);
    // The `update` that follows a hit finds its entry at the front already.
    else if (tracker.shadow.newest?.key !== key) tracker.move(key);
    // A listener that runs before this one may have used the cache, so that events came out of order.
    const { h: head, size } = this.#cache;
    if (size !== tracker.shadow.size || (head && this.getKey(head.k)) !== tracker.shadow.newest?.key)
      tracker.resync();
  }

  #handleDelete({ key: args, reason }: MicroEvent): void {
    if (this.#method === 'clear') return;
    const key = this.getKey(args);
    const { h: head } = this.#cache;
    const isAdding = head !== undefined && this.#tracker.shadow.get(this.getKey(head.k)) === undefined;
    if (reason === 'evicted' && isAdding) this.#evicted.push(key);
    else if (reason === 'evicted') this.#tracker.remove(key, 'eviction');
    else if (reason === 'expired') this.#tracker.remove(key, 'expiry');
    else this.#tracker.remove(key, 'delete', reason === 'rejected' ? PENDING : 0);
  }

  /** The event has the promise and not its result. It is fulfilled, so `then` hides no rejection. */
  #handleResolve({ key: args, value }: MicroEvent): void {
    if (!(value instanceof Promise)) return;
    const key = this.getKey(args);
    value.then((result) => {
      this.results.set(value, result);
      if (this.#tracker.shadow.get(key)?.value === value) this.#tracker.settle(key, result);
    });
  }
}
