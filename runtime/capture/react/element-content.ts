import { readVisibleContent, type VisibleContent } from '../values/visible-content.js';

const ELEMENT_TYPES = new Set<unknown>([
  Symbol.for('react.element'),
  Symbol.for('react.transitional.element'),
]);
/** An element's other properties are the renderer's, and lead to its entire tree. */
const ELEMENT_PROPERTIES = new Set<unknown>(['type', 'key', 'props']);
/** In a development build, these are non-enumerable getters that only warn. */
const RESERVED_PROPS = ['key', 'ref'];

/** As `readVisibleContent`, without what React and Preact add to elements and props. */
export function readRenderedContent(object: object, maxParts: number): VisibleContent {
  const content = readVisibleContent(object, maxParts);
  if (content.kind !== 'object') return content;
  const { kind, type, items, pairs } = content;
  const isElement = pairs.some(
    ([name, value]) =>
      (name === '$$typeof' && ELEMENT_TYPES.has(value)) || (name === '__v' && isVNode(pairs)),
  );
  if (isElement) {
    const isVisible = ([name, value]: unknown[]): boolean =>
      ELEMENT_PROPERTIES.has(name) || (name === 'ref' && value != null);
    return { kind, type, items, pairs: pairs.filter(isVisible) };
  }
  if (content.hidden !== 'accessor') return content;
  const accessorNames = pairs.flatMap(([name]) =>
    Object.getOwnPropertyDescriptor(object, name as PropertyKey)?.get ? [name as string] : [],
  );
  const isWarning = (name: string): boolean =>
    RESERVED_PROPS.includes(name) && !Object.prototype.propertyIsEnumerable.call(object, name);
  return accessorNames.length > 0 && accessorNames.every(isWarning) ? { kind, type, items, pairs } : content;
}

/** Preact marks an element with an own `constructor` that is undefined. */
function isVNode(pairs: VisibleContent['pairs']): boolean {
  return pairs.some(([name, value]) => name === 'constructor' && value === undefined);
}
