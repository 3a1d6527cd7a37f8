import { forwardProperties } from '../../memoize/forward-properties.js';
import type { AnyFunction } from './memoizer.js';

export type ApplyTrap = (fn: AnyFunction, self: unknown, args: unknown[]) => unknown;

/** The `get` trap of a function's Proxy, which has no source text of its own for `toString` to return. */
export function getFunctionProperty(fn: AnyFunction, name: string | symbol): unknown {
  const value: unknown = Reflect.get(fn, name);
  return value === Function.prototype.toString && name === 'toString' ? fn.toString.bind(fn) : value;
}

/** Returns a Proxy that sends calls of `fn` to `apply`. Its name, length and properties are those of `fn`. */
export function createProxy(fn: AnyFunction, apply: ApplyTrap): AnyFunction {
  return new Proxy(fn, { apply, get: getFunctionProperty });
}

/** Gives `wrapper` the name, length, source text and existing properties of `original`. The properties stay live. */
export function copyFunctionProperties(wrapper: AnyFunction, original: AnyFunction): AnyFunction {
  Object.defineProperties(wrapper, { name: { value: original.name }, length: { value: original.length } });
  forwardProperties(original, wrapper);
  if (!Object.hasOwn(wrapper, 'toString')) {
    Object.defineProperty(wrapper, 'toString', {
      value: () => original.toString(),
      writable: true,
      configurable: true,
    });
  }
  return Object.setPrototypeOf(wrapper, Object.getPrototypeOf(original));
}

/** Returns a view of `options` with `overrides` applied. Unlike a spread copy, it keeps inherited and later values. */
export function overrideOptions(options: object | undefined, overrides: Record<string, unknown>): object {
  const get = (_: object, name: string): unknown =>
    Object.hasOwn(overrides, name) ? overrides[name] : Reflect.get(options ?? {}, name);
  return new Proxy({ ...options, ...overrides }, { get });
}

/** As `createProxy`, but `getTrap` runs before each call and chooses its trap, or none. */
export function createProxyWithTrapGetter(
  fn: AnyFunction,
  getTrap: () => ApplyTrap | undefined,
): AnyFunction {
  return new Proxy(fn, Object.defineProperty({ get: getFunctionProperty }, 'apply', { get: getTrap }));
}
