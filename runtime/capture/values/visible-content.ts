// The content of an object that can be read without running its code. Argument digests (digest.ts), argument
// snapshots and the comparison of recomputed results (compare.ts) all use this definition.
//
// As in a structural key (memoize/content-type.ts), a hole differs from undefined, and the order of properties and of
// Map or Set members is ignored. Unlike a structural key, two instances of a class are equal if their fields are.

import { readProperty } from './mobx.js';
import {
  formatRegExp,
  getBytes,
  getDateTime,
  getMapSize,
  getOwnValue,
  getSetSize,
  getTypedArrayLength,
  unbox,
} from './reflection.js';
import { getShape, type ShapeKind } from './shape.js';

export interface VisibleContent {
  kind: ShapeKind;
  /** The kind and the class name. Objects of different types are different. */
  type: string;
  /** Ordered content: elements, or the one primitive of a Date or a similar object. */
  items: ArrayLike<unknown>;
  /** Unordered content: properties by name, Map entries, or each Set member with `undefined`. */
  pairs: [key: unknown, value: unknown][];
  /**
   * What could not be read. `accessor`: the value of an accessor. `state`: private fields, internal slots or inherited
   * data. `all`: it is a function, a promise, a Proxy, or an instance with no own property.
   */
  hidden?: 'accessor' | 'state' | 'all';
}

/** The kinds whose entire content is one primitive. */
const PRIMITIVE_READERS: Partial<Record<ShapeKind, (object: object) => unknown>> = {
  date: getDateTime,
  regexp: formatRegExp,
  boxed: unbox,
};

/** Throws a RangeError if `object` has more than `maxParts` parts, where possible before reading any. */
export function readVisibleContent(object: object, maxParts: number): VisibleContent {
  const { kind, name, text, fields, isPartial } = getShape(object);
  const content: VisibleContent = { kind, type: `${kind} ${name}`, items: [], pairs: [] };
  const checkPartCount = (count: number): void => {
    if (count > maxParts) throw new RangeError(`An object has ${count} parts; the limit is ${maxParts}`);
  };
  const readPrimitive = PRIMITIVE_READERS[kind];
  if (readPrimitive) {
    content.items = [readPrimitive(object)];
  } else if (kind === 'text') {
    content.items = [text];
  } else if (fields) {
    checkPartCount(fields.length);
    // A name can repeat in Headers and FormData, where order is significant.
    const isUnique = new Set(fields.map(([field]) => field)).size === fields.length;
    if (isUnique) content.pairs = fields;
    else content.items = fields.flat();
  } else if (kind === 'map') {
    checkPartCount(getMapSize(object));
    content.pairs = [...Map.prototype.entries.call(object)];
  } else if (kind === 'set') {
    checkPartCount(getSetSize(object));
    content.pairs = Array.from(Set.prototype.values.call(object), (member) => [member, undefined]);
  } else if (kind === 'buffer') {
    content.items = getBytes(object);
    checkPartCount(content.items.length);
  } else if (kind === 'typed-array') {
    checkPartCount(getTypedArrayLength(object));
    content.items = [...Uint8Array.prototype.values.call(object)];
  } else if (kind === 'array' || kind === 'object' || kind === 'error') {
    if (kind === 'array') checkPartCount(getOwnValue(object, 'length') as number);
    const keys = Reflect.ownKeys(object);
    checkPartCount(keys.length);
    for (const key of keys) {
      // Reading the descriptor of `stack` can format it, which runs application code.
      if (kind === 'error' && key === 'stack') continue;
      const descriptor = readProperty(object, key);
      // A non-enumerable symbol, such as the one that `@memoized` adds, is metadata.
      if (!descriptor || (typeof key === 'symbol' && !descriptor.enumerable)) continue;
      if (!('value' in descriptor)) content.hidden = 'accessor';
      content.pairs.push([key, descriptor.value]);
    }
    if (name !== '' && content.pairs.length === 0) content.hidden = 'all';
  } else {
    content.hidden = 'all';
  }
  if (isPartial) content.hidden ??= 'state';
  return content;
}
