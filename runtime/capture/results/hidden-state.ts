// The state of built-in objects that changes with ordinary use, although no property is assigned.

import { callBuiltInGetter, getBytes, getDateTime, getOwnValue } from '../values/reflection.js';
import type { Shape } from '../values/shape.js';

/** `name` is undefined if the object's preview shows the state. */
export interface HiddenState {
  name?: string;
  value: unknown;
}

const MUTABLE_TEXT_TYPES = new Set(['URL', 'URLSearchParams']);
const MUTABLE_RECORD_TYPES = new Set(['Headers', 'FormData']);

/** Returns undefined for an object that has no such state. It may throw for an object of another realm. */
export function readHiddenState(object: object, shape: Shape): HiddenState | undefined {
  const { kind, builtInType = '' } = shape;
  if (kind === 'regexp') return { name: 'lastIndex', value: getOwnValue(object, 'lastIndex') };
  if (kind === 'date') return { value: getDateTime(object) };
  // Transferring a buffer detaches it, which empties it.
  if (kind === 'buffer') return { value: getBytes(object).length };
  if (MUTABLE_TEXT_TYPES.has(builtInType)) return { value: shape.text };
  if (MUTABLE_RECORD_TYPES.has(builtInType))
    return { value: JSON.stringify(shape.fields?.filter(([, value]) => typeof value === 'string')) };
  if (builtInType !== 'Response' && builtInType !== 'Request') return undefined;
  return {
    name: 'bodyUsed',
    value: callBuiltInGetter(globalThis[builtInType].prototype, 'bodyUsed', object),
  };
}

const ITERATOR_NAMES = new Set([
  'Generator',
  'AsyncGenerator',
  'Iterator Helper',
  ...['Array', 'Map', 'Set', 'String', 'RegExp String'].map((type) => `${type} Iterator`),
]);

/** The position of an iterator cannot be read, but each caller that uses it advances it. */
export function isBuiltInIterator({ kind, name }: Shape): boolean {
  return kind === 'object' && ITERATOR_NAMES.has(name);
}
