import type { EventSink } from '../../adapters/recording/event-sink.js';
import type { MethodSpec } from './class-spec.js';
import type { GuardedLookups } from './guarded-lookups.js';
import type { MethodHooks } from './method-hooks.js';

// What a method does to the count. Small integers keep the hooks within V8's inlining budget.
const LOOKUP = 0;
const COMPUTE = 1;
/** The calls nested in it are part of it. */
const KEYED = 2;
const STORE = 3;
const TEST = 4;
const OTHER = 5;

// The states of the running access.
const NONE = 0;
const MISSED = 1;
const HIT = 2;
/** It hit, and then removed the entry. Unless it writes the key again, the entry had expired. */
const REMOVED = 3;
const REWRITTEN = 4;
/** `has` is running, and has not found its key yet. */
const TESTING = 5;
/** No method is running, and the next lookup may only read back what a miss has stored. */
const STORED = 6;

const KINDS_BY_ROLE: Partial<Record<MethodSpec['role'], number>> = {
  lookup: LOOKUP,
  compute: COMPUTE,
  store: STORE,
  has: TEST,
  other: OTHER,
};

export const isEmptyValue = (value: unknown): boolean =>
  value === undefined || value === null || value === false;

/**
 * The hooks of a cache that is only counted. An access counts as a miss on entry, and becomes a hit when the method's
 * own read of the index finds the key, so counting needs no second lookup.
 */
export class AccessCounter implements MethodHooks {
  readonly #sink: EventSink;
  readonly #kinds: number[];
  readonly #guardedLookups: GuardedLookups;
  readonly #holdsKey: ((key: unknown) => boolean) | undefined;
  /** The number of running calls within the outermost keyed method. */
  #depth = 0;
  #state = NONE;
  #key: unknown;
  /** A read that returns undefined, null or false may have found a stored value. */
  hasEmptyValues = false;

  /** @param holdsKey Reads the index, for the results that do not show whether it has the key. */
  constructor(
    sink: EventSink,
    methods: MethodSpec[],
    guardedLookups: GuardedLookups,
    holdsKey?: (key: unknown) => boolean,
  ) {
    this.#sink = sink;
    this.#kinds = methods.map(({ role }) => KINDS_BY_ROLE[role] ?? KEYED);
    this.#holdsKey = holdsKey;
    this.#guardedLookups = guardedLookups;
    // The last store before the fallback to counts may have completed a miss.
    this.#state = STORED;
  }

  enter(methodIndex: number, key?: unknown, value?: unknown): void {
    if (this.#depth > 0) {
      this.#depth++;
      return;
    }
    const kind = this.#kinds[methodIndex];
    if (kind === LOOKUP && this.#state === NONE) {
      this.#depth = 1;
      this.#state = MISSED;
      this.#sink.misses++;
    } else this.#enterOther(kind, key, value);
  }

  recordRead(key: unknown, result: unknown): void {
    const state = this.#state;
    if (state !== MISSED && state !== TESTING) return;
    if (isEmptyValue(result)) {
      if (!this.hasEmptyValues || !this.#holdsKey?.(key)) return;
    } else if (typeof result === 'function' && this.#holdsKey?.(key) === false) return; // Inherited, like `toString`.
    this.#state = state === MISSED ? HIT : NONE;
    if (state === TESTING) return;
    this.#sink.misses--;
    this.#sink.hits++;
  }

  recordWrite(_key: unknown): void {
    if (this.#state === HIT || this.#state === REMOVED || this.#state === MISSED) this.#state = REWRITTEN;
  }

  recordRemove(_key: unknown): void {
    if (this.#state === HIT) this.#state = REMOVED;
  }

  recordReturn(_result: unknown): void {}

  exit(): void {
    if (this.#depth > 0 && --this.#depth > 0) return;
    if (this.#state === HIT) this.#state = NONE;
    else if (this.#state !== NONE) this.#exitOther();
  }

  /** Releases the last key, and forgets calls that a full stack kept from exiting. */
  reset(): void {
    this.#depth = 0;
    this.#state = STORED;
    this.#key = undefined;
  }

  #enterOther(kind: number, key: unknown, value: unknown): void {
    // A `compute` method may make its lookup through the lookup method.
    if (kind === LOOKUP && this.#state === MISSED && key === this.#key) {
      this.#depth = 1;
      return;
    }
    const isReadBack = kind === LOOKUP && this.#state === STORED && this.#guardedLookups.isReadBack(key);
    this.#state = NONE;
    if (kind === OTHER) return;
    if (kind !== COMPUTE) this.#depth = 1;
    if (kind === STORE) this.#enterStore(key, value);
    else if (kind !== KEYED && !isReadBack) {
      this.#state = kind === TEST ? TESTING : MISSED;
      this.#key = key;
      if (kind !== TEST) this.#sink.misses++;
    }
  }

  #enterStore(key: unknown, value: unknown): void {
    if (isEmptyValue(value)) this.hasEmptyValues = true;
    if (!this.#guardedLookups.recordStore(key)) return;
    this.#sink.misses++;
    this.#state = STORED;
  }

  #exitOther(): void {
    const state = this.#state;
    if (state === STORED) return;
    this.#state = NONE;
    if (state === TESTING) this.#guardedLookups.recordFailedTest(this.#key);
    if (state === MISSED || state === REMOVED) this.#guardedLookups.isActive = false;
    if (state !== REMOVED) return;
    this.#sink.hits--;
    this.#sink.misses++;
  }
}
