import { isObject } from '../../cache/is-object.js';
import { UnrepeatableCallError } from '../../cache/unrepeatable-call-error.js';
import { createWeakRef, type Ref } from '../../cache/weak.js';
import type { AnyFunction } from '../../memoize/function-cache.js';

/** The data needed to repeat a call: its function, its `this` and its arguments. Objects are held weakly. */
export type Caller = readonly unknown[];

export interface ResolvedCaller {
  fn: AnyFunction;
  self: unknown;
  args: unknown[];
}

const references = new WeakMap<object, Ref<object>>();
let isRetaining = false;

/**
 * From now on, a cache's entries keep their function and their array arguments alive. It is for a host that verifies
 * the caches after the program has ended, when nothing else refers to a local function or to its input. Other objects
 * stay collectable, since a program may depend on that.
 */
export function retainTableFunctions(): void {
  isRetaining = true;
}

function toReference(value: unknown, isStrong: boolean): unknown {
  if (!isObject(value)) return value;
  if (!references.has(value))
    references.set(value, isRetaining && isStrong ? { deref: () => value } : createWeakRef(value));
  return references.get(value);
}

function isArray(value: unknown): boolean {
  try {
    return Array.isArray(value);
  } catch {
    return false; // A revoked Proxy.
  }
}

export function toCaller(fn: unknown, self: unknown, args: readonly unknown[]): Caller {
  return [
    toReference(fn, true),
    toReference(self, false),
    ...args.map((arg) => toReference(arg, isRetaining && isArray(arg))),
  ];
}

function isReferenceTo(reference: unknown, value: unknown): boolean {
  return isObject(value) ? references.get(value) === reference : Object.is(reference, value);
}

export function hasSameFunction(caller: Caller, fn: unknown, self: unknown): boolean {
  return caller.length > 0 && isReferenceTo(caller[0], fn) && isReferenceTo(caller[1], self);
}

export function hasSameArguments(caller: Caller, args: readonly unknown[]): boolean {
  return (
    caller.length === args.length + 2 && args.every((arg, index) => isReferenceTo(caller[index + 2], arg))
  );
}

/** Returns the function, the `this` and the object arguments of `caller` that have not been collected. */
export function listCallerObjects(caller: Caller): object[] {
  return caller
    .map((reference) => isObject(reference) && (reference as Ref<object>).deref())
    .filter(isObject);
}

/** Throws an `UnrepeatableCallError` if a part of the call is unknown or has been collected. */
export function resolveCaller(caller: Caller | undefined): ResolvedCaller {
  if (!caller) throw new UnrepeatableCallError('Other code stored this entry, so its arguments are unknown.');
  if (caller.length === 0)
    throw new UnrepeatableCallError(
      'A call with another key stored this entry, so its arguments are unknown.',
    );
  const [fn, self, ...args] = caller.map((reference, index) => {
    if (!isObject(reference)) return reference;
    const object = (reference as Ref<object>).deref();
    if (!object) {
      const part = ['The function', 'The object'][index] ?? 'An argument of the call';
      throw new UnrepeatableCallError(`${part} that stored this entry has been garbage-collected.`);
    }
    return object;
  });
  if (typeof fn !== 'function')
    throw new UnrepeatableCallError('The function that stored this entry cannot be reached.');
  return { fn: fn as AnyFunction, self, args };
}
