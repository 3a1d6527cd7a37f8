import { isObject } from '../cache/is-object.js';
import { WeakKeySlot } from './weak-key-slot.js';

/** About the deepest that a recursion goes. Past it, the keys are ones that were never going to be set. */
const MAX_OPEN_MISSES = 16_384;

/**
 * Determines which calls of `has` and `get` are accesses. Each of these is one access, counted at its first call:
 *
 *     if (table.has(key)) return table.get(key);
 *     if (table.get(key) === undefined && !table.has(key)) …
 *     if (!table.has(key)) table.set(key, compute(key)); return table.get(key);
 */
export class AccessClassifier {
  readonly #last = new WeakKeySlot();
  /** The method that would continue the last access, if it came next with the same key. */
  #continuation: 'has' | 'get' | undefined;
  // Keys that `has` did not find and that are not set yet. A recursion has one for each level.
  readonly #openPrimitives = new Set<unknown>();
  readonly #openObjects = new WeakSet<object>();

  /** Notes a call of `has`, and returns whether it begins an access. */
  has(key: unknown, found: boolean): boolean {
    if (this.#isContinuation('has', key)) return false;
    this.#expect('get', key);
    if (found) return true;
    if (isObject(key)) this.#openObjects.add(key);
    else {
      if (this.#openPrimitives.size >= MAX_OPEN_MISSES) this.#openPrimitives.clear();
      this.#openPrimitives.add(key);
    }
    return true;
  }

  /** Notes a call of `get`, and returns whether it begins an access. */
  get(key: unknown, gaveValue: boolean): boolean {
    if (this.#isContinuation('get', key)) return false;
    if (!gaveValue) this.#expect('has', key);
    return true;
  }

  /** Notes a call of `set`, and returns whether `has` had missed its key. */
  set(key: unknown): boolean {
    const wasOpen = isObject(key) ? this.#openObjects.delete(key) : this.#openPrimitives.delete(key);
    if (wasOpen) this.#expect('get', key);
    else this.interrupt();
    return wasOpen;
  }

  /** Notes any other operation. */
  interrupt(): void {
    this.#continuation = undefined;
  }

  #expect(method: 'has' | 'get', key: unknown): void {
    this.#continuation = method;
    this.#last.set(key);
  }

  #isContinuation(method: 'has' | 'get', key: unknown): boolean {
    const continues = this.#continuation === method && this.#last.is(key);
    this.#continuation = undefined;
    return continues;
  }
}
