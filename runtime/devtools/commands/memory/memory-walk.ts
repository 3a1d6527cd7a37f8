import { isObject } from '../../../cache/is-object.js';
import { getMediaBytes } from '../../../capture/values/media.js';
import { isProxy } from '../../../capture/values/proxy.js';
import {
  callBuiltInGetter,
  getBytes,
  getMapSize,
  getOwnValue,
  getSetSize,
  TYPED_ARRAY_PROTOTYPE,
} from '../../../capture/values/reflection.js';
import { getShape } from '../../../capture/values/shape.js';
import { isDigits } from '../../../capture/values/text.js';
import type { HeapSizes } from './heap-sizes.js';

/** V8 hashes a longer string by its length alone, which makes lookups linear. */
const MAX_HASHED_STRING_LENGTH = 16_383;
/** A Map holds at most 2 ** 24 entries. Beyond this count, equal strings are not deduplicated. */
const MAX_STRINGS = 4_000_000;
/** An array with more consecutive holes is treated as sparse. */
const MAX_HOLES = 1024;

/** Sums the bytes that values retain, incrementally. It counts each object once and runs no getter. */
export class MemoryWalk {
  bytes = 0;
  /** The number of objects with unreadable content: Proxies, functions, promises, weak collections and DOM nodes. */
  unread = 0;
  readonly #sizes: HeapSizes;
  readonly #objects = new WeakSet<object>([globalThis]);
  /** String identity is not observable, so equal strings count once. */
  readonly #strings = new Map<string, string>();
  /** The traversal stack: an iterator over the remaining members of each object. */
  readonly #open: Iterator<unknown>[] = [];

  constructor(sizes: HeapSizes) {
    this.#sizes = sizes;
  }

  add(value: unknown): void {
    const sizes = this.#sizes;
    if (typeof value === 'string') this.#addString(value);
    else if (typeof value === 'number') this.bytes += sizes.isInline(value) ? 0 : sizes.boxedNumber;
    else if (typeof value === 'bigint') this.bytes += sizes.estimateBigInt(value);
    else if (isObject(value) && !this.#objects.has(value)) {
      this.#objects.add(value);
      this.#open.push(this.#iterateMembers(value));
    }
  }

  /** Counts the next member. Returns false if none remains. */
  step(): boolean {
    const members = this.#open.at(-1);
    if (members === undefined) return false;
    try {
      const { done, value } = members.next();
      if (done) this.#open.pop();
      else this.add(value);
    } catch {
      // A cross-origin window, for example.
      this.#open.pop();
      this.unread++;
    }
    return true;
  }

  #addString(text: string): void {
    const { length } = text;
    const isLong = length > MAX_HASHED_STRING_LENGTH;
    const sample = isLong ? `${length}${text.slice(0, 64)}${text.slice(-64)}` : text;
    if (this.#strings.get(sample) === text) return;
    if (this.#strings.size < MAX_STRINGS) this.#strings.set(sample, text);
    this.bytes += this.#sizes.estimateString(text);
  }

  *#iterateMembers(object: object): Generator<unknown> {
    const sizes = this.#sizes;
    // Estimates start without a user action, so they never open a Proxy. They run in short slices, so they also bypass
    // the time budget of `getShape`.
    if (isProxy(object)) {
      this.bytes += sizes.builtIn;
      this.unread++;
      return;
    }
    const { kind, text, fields = [] } = getShape(object);
    if (kind === 'array') yield* this.#iterateElements(object);
    else if (ArrayBuffer.isView(object)) {
      this.bytes += sizes.builtIn;
      yield callBuiltInGetter(
        kind === 'typed-array' ? TYPED_ARRAY_PROTOTYPE : DataView.prototype,
        'buffer',
        object,
      );
    } else if (kind === 'object' || kind === 'error')
      yield* this.#iterateProperties(object, kind === 'error');
    else if (kind === 'map') {
      this.bytes += sizes.estimateCollection(getMapSize(object), 2);
      for (const entry of Map.prototype.entries.call(object)) yield* entry;
    } else if (kind === 'set') {
      this.bytes += sizes.estimateCollection(getSetSize(object), 1);
      yield* Set.prototype.values.call(object);
    } else {
      this.bytes +=
        sizes.builtIn + (kind === 'buffer' ? getBytes(object).length : getMediaBytes(object, kind));
      yield text;
      for (const [, value] of fields) yield value;
      if (kind === 'function' || kind === 'opaque' || kind === 'node') this.unread++;
    }
  }

  *#iterateProperties(object: object, isError: boolean): Generator<unknown> {
    const keys = Reflect.ownKeys(object);
    this.bytes += this.#sizes.estimateObject(keys.length);
    for (const key of keys) {
      // The property names of a small object belong to its shared hidden class.
      if (this.#sizes.isTable(keys.length) && typeof key === 'string' && !isDigits(key)) yield key;
      // Reading the descriptor of `stack` can format it, which runs getters.
      if (!isError || key !== 'stack') yield getOwnValue(object, key);
    }
  }

  *#iterateElements(array: object): Generator<unknown> {
    const sizes = this.#sizes;
    const length = getOwnValue(array, 'length') as number;
    let [boxed, others, holes] = [0, 0, 0];
    for (let index = 0; index < length; index++) {
      const descriptor = Object.getOwnPropertyDescriptor(array, index);
      holes = descriptor ? 0 : holes + 1;
      if (holes > MAX_HOLES) {
        yield* this.#iterateSparseElements(array, length);
        return;
      }
      const value: unknown = descriptor?.value;
      if (typeof value === 'number') boxed += sizes.isInline(value) ? 0 : 1;
      else if (descriptor) others++;
      yield typeof value === 'number' ? 0 : value;
    }
    this.bytes +=
      sizes.estimateArray(length, boxed > 0 && others === 0) + (others && boxed * sizes.boxedNumber);
  }

  /** V8 allocates every slot of `new Array(n)` up to a limit, and uses a hash table beyond it. */
  *#iterateSparseElements(array: object, length: number): Generator<unknown> {
    const keys = Reflect.ownKeys(array);
    this.bytes +=
      length <= 2 ** 25 ? this.#sizes.estimateArray(length) : this.#sizes.estimateObject(keys.length);
    for (const key of keys) yield getOwnValue(array, key);
  }
}
