import { isObject } from '../../cache/is-object.js';
import { createWeakRef, type Ref } from '../../cache/weak.js';
import { digestText } from '../../protocol/text-digest.js';
import { WorkBudget } from '../work-budget.js';
import { mayBeProxy } from './shape.js';
import { readVisibleContent } from './visible-content.js';

/** The maximum number of names, values and 64-character chunks that one digest reads. */
const MAX_WORK = 4000;
/** After digests that failed have read this much in a second, as on the nodes of a large graph, the limit is lower. */
const MAX_FAILED_WORK_PER_SECOND = 20_000;
const REDUCED_MAX_WORK = 100;
const MAX_DEPTH = 32;
/** The digest of a string or serialized object of at least this length is cached. */
const MIN_CACHED_LENGTH = 256;
const MAX_CACHED_DIGESTS = 64;

/** Held weakly, so that it retains no evicted key after the next garbage collection. */
let recentHashes: Ref<Map<string, string>> | undefined;

/** Like `digestText`, but caches the digests of long strings. */
export function getKeyTextDigest(text: string): string {
  if (text.length < MIN_CACHED_LENGTH) return digestText(text);
  let hashes = recentHashes?.deref();
  if (hashes === undefined) {
    hashes = new Map();
    recentHashes = createWeakRef(hashes);
  }
  const hash = hashes.get(text) ?? digestText(text);
  if (hashes.size >= MAX_CACHED_DIGESTS) hashes.clear();
  hashes.set(text, hash);
  return hash;
}

const objectSerials = new WeakMap<object, number>();
/** For symbols that cannot be WeakMap keys. */
const symbolSerials = new Map<symbol, number>();
let lastSerial = 0;

/** Returns a number that is unique to this object or symbol. */
export function getSerial(value: object | symbol): number {
  const known = objectSerials.get(value as object) ?? symbolSerials.get(value as symbol);
  if (known !== undefined) return known;
  try {
    objectSerials.set(value as object, ++lastSerial);
  } catch {
    symbolSerials.set(value as symbol, lastSerial);
  }
  return lastSerial;
}

/**
 * The digests of large objects nested in earlier arguments, or null for an unreadable one. Immutable updates, as in
 * Redux, share most of their objects with the previous state, and reading those again would cost more than the call.
 */
const largePartDigests = new WeakMap<object, string | null>();
/** The nested objects that were mutated after they were read, whose digests are no longer cached. */
const mutatedParts = new WeakSet<object>();
const recentDigests = new Set<string>();
const MAX_RECENT_DIGESTS = 4096;
const failedWorkBudget = new WorkBudget(MAX_FAILED_WORK_PER_SECOND);

/** How a reader uses `largePartDigests`: it trusts them, reads again and corrects them, or does not use them. */
type CacheMode = 'trust' | 'refresh' | 'bypass';

/** Serializes the visible content of a value. Throws if it is hidden, too large or too deep. */
class ContentReader {
  work = 0;
  readonly #parents: object[] = [];
  readonly #known: WeakMap<object, string | null> | undefined;
  /** Part of the result is a cached digest, which is stale if its object has been mutated. */
  hasUsedCache = false;
  hasLargePart = false;

  constructor(
    readonly mode: CacheMode,
    readonly maxWork: number = MAX_WORK,
  ) {
    this.#known = mode === 'bypass' ? undefined : largePartDigests;
  }

  read(value: unknown): string {
    this.work += typeof value === 'string' ? 1 + value.length / 64 : 1;
    if (this.work > this.maxWork) throw new RangeError(`The content exceeds ${this.maxWork} values`);
    if (typeof value === 'string')
      return value.length < MIN_CACHED_LENGTH ? JSON.stringify(value) : `$${getKeyTextDigest(value)}`;
    if (typeof value === 'bigint') return `${value.toString(32)}n`;
    if (typeof value === 'symbol') return `#${Symbol.keyFor(value) ?? getSerial(value)}`;
    if (!isObject(value)) return Object.is(value, -0) ? '-0' : `${value}`;
    const level = this.#parents.indexOf(value);
    if (level >= 0) return `^${this.#parents.length - level}`;
    // The root is always read, because it may have been mutated since it was cached as a nested object.
    const known = this.#parents.length > 0 ? this.#known?.get(value) : undefined;
    if (known === null) throw new RangeError('A nested object was unreadable in an earlier digest');
    if (known === undefined || this.mode === 'refresh') return this.#readAndCache(value);
    this.hasUsedCache = this.hasLargePart = true;
    return known;
  }

  #readAndCache(object: object): string {
    const hadBudget = this.maxWork - this.work > MAX_WORK / 2;
    let text: string;
    try {
      if (this.#parents.push(object) > MAX_DEPTH)
        throw new RangeError(`The content is nested more than ${MAX_DEPTH} levels deep`);
      text = this.#readObject(object);
    } catch (error) {
      // With less budget, even a small object can fail, so the failure is not cached.
      if (hadBudget) this.#known?.set(object, null);
      throw error;
    }
    this.#parents.pop();
    if (text.length < MIN_CACHED_LENGTH) return text;
    this.hasLargePart = true;
    const digest = `&${digestText(text)}`;
    if ((this.#known?.get(object) ?? digest) !== digest) mutatedParts.add(object);
    if (mutatedParts.has(object)) this.#known?.delete(object);
    else this.#known?.set(object, digest);
    return digest;
  }

  #readObject(object: object): string {
    const { kind, type, items, pairs, hidden } = readVisibleContent(object, this.maxWork - this.work);
    // A reactive object changes in place, so its identity does not determine its content.
    if (hidden === 'accessor' || mayBeProxy(kind) || (hidden && this.#parents.length === 1)) {
      throw new TypeError('The object has hidden content');
    }
    // An object with private state equals only itself.
    if (hidden) return `#${getSerial(object)}`;
    const fields = pairs.map(([key, value]) => `${this.read(key)}:${this.read(value)}`);
    return `${type}[${Array.from(items, (item) => this.read(item))}]{${fields.sort()}}`;
  }
}

function computeDigest(reader: ContentReader, object: object): string | undefined {
  try {
    return digestText(reader.read(object)).slice(0, 16);
  } catch {
    return undefined;
  }
}

/** Returns a digest that is equal for equal visible content, or undefined if some content is unreadable. */
export function computeContentDigest(object: object): string | undefined {
  const reader = new ContentReader('trust', failedWorkBudget.isAvailable() ? MAX_WORK : REDUCED_MAX_WORK);
  const digest = computeDigest(reader, object);
  if (digest === undefined) {
    failedWorkBudget.spend(reader.work);
    return undefined;
  }
  // A repeated digest declares two objects equal, which must not rest on a cached part.
  if (reader.hasUsedCache && recentDigests.has(digest))
    return computeDigest(new ContentReader('refresh'), object);
  if (reader.hasLargePart) {
    if (recentDigests.size >= MAX_RECENT_DIGESTS) recentDigests.clear();
    recentDigests.add(digest);
  }
  return digest;
}

/** Like `computeContentDigest`, without the cache of nested digests. */
export function computeCurrentDigest(object: object, maxWork: number = MAX_WORK): string | undefined {
  return computeDigest(new ContentReader('bypass', maxWork), object);
}
