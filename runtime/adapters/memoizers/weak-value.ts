import { isObject } from '../../cache/is-object.js';
import { createWeakRef, type Ref } from '../../cache/weak.js';

/** Shown in place of an object that has been garbage-collected. */
class Collected {}

class WeakValue {
  readonly #ref: Ref<object>;
  #placeholder: Collected | undefined;

  constructor(value: object) {
    this.#ref = createWeakRef(value);
  }

  /** Unlike `instanceof`, the brand check runs no Proxy trap. */
  static unwrap(value: unknown): unknown {
    if (!isObject(value) || !(#ref in value)) return value;
    const object = value.#ref.deref();
    if (object) return object;
    value.#placeholder ??= new Collected();
    return value.#placeholder;
  }
}

/** Returns a primitive as it is, and a weak reference to an object. */
export function wrapWeakValue(value: unknown): unknown {
  return isObject(value) ? new WeakValue(value) : value;
}

export function isCollectedValue(wrapped: unknown): boolean {
  const value = WeakValue.unwrap(wrapped);
  return value !== wrapped && value instanceof Collected;
}

/** The inverse of `wrapWeakValue`. Any other value is returned as it is. */
export const unwrapWeakValue: (wrapped: unknown) => unknown = WeakValue.unwrap;
