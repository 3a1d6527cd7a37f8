import type { Cause } from '../../protocol/causes.js';
import { readRenderedContent } from '../react/element-content.js';
import { getShape } from '../values/shape.js';

export type ContentPair = [before: unknown, after: unknown];

const ELEMENT_FIELDS = ['type', 'key', 'props'];

/** Whether `object`, which must not be a Proxy, is an element of React or of Preact. */
function isElement(object: object): boolean {
  return (
    ELEMENT_FIELDS.every((name) => Object.hasOwn(object, name)) &&
    (Object.hasOwn(object, '$$typeof') || Object.hasOwn(object, 'constructor'))
  );
}

export function getValueType(object: object): Cause['valueType'] {
  if (typeof object === 'function') return 'function';
  const { kind } = getShape(object);
  if (kind === 'array') return 'array';
  return kind === 'object' && isElement(object) ? 'element' : 'object';
}

/** Pairs the parts of two objects in order. An object with more than `maxParts` is unreadable. */
export function pairContent(
  before: object,
  after: object,
  maxParts: number,
): ContentPair[] | 'different' | 'unreadable' {
  if ((typeof before === 'function') !== (typeof after === 'function')) return 'different';
  try {
    const [oldContent, newContent] = [before, after].map((object) => readRenderedContent(object, maxParts));
    if (oldContent.hidden || newContent.hidden) return 'unreadable';
    const [oldParts, newParts] = [oldContent, newContent].map(({ items, pairs }) => [
      ...Array.from(items),
      ...pairs.flat(),
    ]);
    if (oldContent.type !== newContent.type || oldParts.length !== newParts.length) return 'different';
    return newParts.map((part, index) => [oldParts[index], part]);
  } catch {
    return 'unreadable';
  }
}
