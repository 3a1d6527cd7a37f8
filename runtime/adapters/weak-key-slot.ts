import { isObject } from '../cache/is-object.js';
import { isSameKey } from './same-key.js';

const NONE = Symbol('none');

/** Remembers one key from one operation to the next, without keeping it alive. */
export class WeakKeySlot {
  readonly #stamps = new WeakMap<object, number>();
  #stamp = 0;
  #primitive: unknown = NONE;

  set(key: unknown): void {
    this.forget();
    if (isObject(key)) this.#stamps.set(key, this.#stamp);
    else this.#primitive = key;
  }

  is(key: unknown): boolean {
    return isObject(key) ? this.#stamps.get(key) === this.#stamp : isSameKey(key, this.#primitive);
  }

  forget(): void {
    this.#stamp++;
    this.#primitive = NONE;
  }
}
