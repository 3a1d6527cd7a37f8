import { isObject } from '../../cache/is-object.js';
import { MAX_RAW_STRING_LENGTH } from '../../protocol/wire-format.js';
import { getSerial } from './digest.js';
import { formatMedia } from './media.js';
import { readProperty } from './mobx.js';
import { keepProxyClosed, type ProxyPolicy } from './open-proxy.js';
import {
  callBuiltInGetter,
  formatRegExp,
  getBytes,
  getDateTime,
  getFunctionName,
  getMapSize,
  getOwnValue,
  getPrototypeChain,
  getSetSize,
  getTypedArrayLength,
  unbox,
} from './reflection.js';
import { getShape, type Shape } from './shape.js';
import { formatCount, isDigits, isIdentifier, quoteText, quoteTextEnds, truncateText } from './text.js';

/** The members of a value are listed until this many characters are used. */
const VALUE_WIDTH = 100;
/** A key gets more, because the part that distinguishes it from other keys can be anywhere. */
export const KEY_WIDTH = 240;
const MAX_DEPTH = 3;
const MAX_NAME_LENGTH = 40;
/** Converting a BigInt to decimal takes superlinear time. */
const MAX_PRINTED_BIGINT = 10n ** 5000n;
/** Listing keys takes linear time, so the first keys of an object with more than this many are cached. */
const MAX_UNCACHED_KEYS = 64;

const firstKeysByObject = new WeakMap<object, PropertyKey[]>();

interface PreviewContext {
  /** In a key, long strings keep their end too. */
  isKey: boolean;
  policy: ProxyPolicy;
  ancestors: object[];
}

/**
 * Formats `value` on one line, like the DevTools console. It runs no getter or method of the value, runs Proxy traps
 * only if `policy` does, and never throws.
 */
export function previewValue(value: unknown, policy: ProxyPolicy = keepProxyClosed): string {
  if (typeof value === 'string') {
    const text = quoteText(value, MAX_RAW_STRING_LENGTH);
    return value.length > MAX_RAW_STRING_LENGTH ? `${text} (${formatCount(value.length)} characters)` : text;
  }
  if (typeof value === 'bigint') return previewBigInt(value, MAX_RAW_STRING_LENGTH);
  return previewPart(value, VALUE_WIDTH, { isKey: false, policy, ancestors: [] });
}

/** Like `previewValue`, for a key or an argument. It keeps the end of a long string, where URLs often differ. */
export function previewKey(key: unknown): string {
  if (isObject(key))
    return previewPart(key, KEY_WIDTH, { isKey: true, policy: keepProxyClosed, ancestors: [] });
  if (typeof key !== 'string') return previewValue(key);
  const text = quoteTextEnds(key, KEY_WIDTH);
  return key.length > KEY_WIDTH ? `${text} (${formatCount(key.length)} characters)` : text;
}

/** Formats a property name as in an object literal. */
export function previewName(key: PropertyKey): string {
  if (typeof key === 'symbol') return `[${previewValue(key)}]`;
  const name = String(key);
  if (name.length > MAX_NAME_LENGTH) return quoteText(name, MAX_NAME_LENGTH);
  const isIndex = isDigits(name) && (name === '0' || name[0] !== '0');
  return isIndex || isIdentifier(name) ? name : JSON.stringify(name);
}

export function previewAccessor(descriptor: PropertyDescriptor): string {
  return descriptor.get ? '(getter)' : '(setter)';
}

function previewPart(value: unknown, width: number, context: PreviewContext): string {
  if (typeof value === 'string') {
    return context.isKey
      ? quoteTextEnds(value, Math.max(40, Math.min(width, 100)))
      : quoteText(value, Math.max(16, Math.min(width, 50)));
  }
  if (typeof value === 'bigint') return previewBigInt(value, 40);
  if (typeof value === 'symbol') return `Symbol(${truncateText(value.description ?? '', MAX_NAME_LENGTH)})`;
  if (!isObject(value)) return Object.is(value, -0) ? '-0' : value === undefined ? 'undefined' : `${value}`;
  if (context.ancestors.includes(value)) return '[Circular]';
  context.ancestors.push(value);
  try {
    const object = context.policy(value);
    return previewObject(object, getShape(object), width, context);
  } catch {
    // A cross-origin window or an uninitialized module namespace, for example.
    return 'Object (unreadable)';
  } finally {
    context.ancestors.pop();
  }
}

function previewBigInt(value: bigint, maxLength: number): string {
  if (value >= MAX_PRINTED_BIGINT || value <= -MAX_PRINTED_BIGINT) {
    return `${value < 0n ? '-' : ''}…n (over 5,000 digits)`;
  }
  const text = `${value}`;
  if (text.length <= maxLength) return `${text}n`;
  return `${text.slice(0, 12)}…${text.slice(-12)}n (${formatCount(text.length - (value < 0n ? 1 : 0))} digits)`;
}

function previewObject(object: object, shape: Shape, width: number, context: PreviewContext): string {
  const name =
    shape.name === '' || shape.name === 'Array' ? shape.name : truncateText(shape.name, MAX_NAME_LENGTH);
  const maxLength = Math.max(width, 30);
  const innerWidth = context.ancestors.length > MAX_DEPTH ? 0 : width - name.length;
  switch (shape.kind) {
    case 'array':
    case 'typed-array': {
      const length =
        shape.kind === 'array' ? (getOwnValue(object, 'length') as number) : getTypedArrayLength(object);
      const items = joinItems(length, innerWidth, (index, left) =>
        previewProperty(object, index, left, context),
      );
      if (name === 'Array' && items.isComplete) return `[${items.text}]`;
      return items.text === '…' ? `${name}(${length})` : `${name}(${length}) [${items.text}]`;
    }
    case 'map': {
      const entries = Map.prototype.entries.call(object);
      const items = joinItems(getMapSize(object), innerWidth, (_, left) => {
        const [key, value] = entries.next().value as [unknown, unknown];
        const label = previewPart(key, left / 2, context);
        return `${label} => ${previewPart(value, left - label.length, context)}`;
      });
      return `${name}(${getMapSize(object)}) {${items.text}}`;
    }
    case 'set': {
      const values = Set.prototype.values.call(object);
      const items = joinItems(getSetSize(object), innerWidth, (_, left) =>
        previewPart(values.next().value, left, context),
      );
      return `${name}(${getSetSize(object)}) {${items.text}}`;
    }
    case 'object':
    case 'record': {
      const { fields } = shape;
      const keys = fields ? fields.map(([field]) => field) : getEnumerableKeys(object);
      const items = joinItems(keys.length, innerWidth, (index, left) => {
        const label = previewName(keys[index]);
        const value = fields
          ? previewPart(fields[index][1], left - label.length, context)
          : previewProperty(object, keys[index], left - label.length, context);
        return `${label}: ${value}`;
      });
      const hiddenState = shape.isPartial && items.isComplete ? `${items.text && ', '}…` : '';
      return `${name && `${name} `}{${items.text}${hiddenState}}`;
    }
    case 'proxy':
    case 'unchecked':
      return previewIdentity(object, name);
    case 'function':
      return previewFunction(object);
    case 'date':
      return `${name}(${Number.isNaN(getDateTime(object)) ? 'invalid' : new Date(getDateTime(object)).toISOString()})`;
    case 'regexp':
      return truncateText(formatRegExp(object), maxLength);
    case 'error':
      return previewError(object, name, maxLength);
    case 'buffer':
      return `${name}(${getBytes(object).length})`;
    case 'node':
      return previewNode(object);
    case 'text':
      return `${name} {${(context.isKey ? quoteTextEnds : quoteText)(shape.text as string, maxLength)}}`;
    case 'blob':
    case 'file':
    case 'bitmap':
      return `${name} {${formatMedia(object, shape.kind)}}`;
    case 'boxed':
      return `${name} {${previewPart(unbox(object), width, context)}}`;
    case 'opaque':
      return name;
  }
}

/** Joins items until `width` characters are used, and appends `…` if some remain. */
function joinItems(
  count: number,
  width: number,
  formatItem: (index: number, remainingWidth: number) => string,
): { text: string; isComplete: boolean } {
  let text = '';
  let index = 0;
  for (let remainingWidth = width; index < count && remainingWidth > 0; index++) {
    const item = formatItem(index, remainingWidth - 2);
    text += index === 0 ? item : `, ${item}`;
    remainingWidth -= item.length + 2;
  }
  const isComplete = index >= count;
  return { text: isComplete ? text : `${text}${index === 0 ? '' : ', '}…`, isComplete };
}

/** Returns the own enumerable keys, or only the first ones of a large object. */
function getEnumerableKeys(object: object): PropertyKey[] {
  const cached = firstKeysByObject.get(object);
  if (cached?.every((key) => Object.hasOwn(object, key))) return cached;
  const keys: PropertyKey[] = Object.keys(object);
  // More keys than fit in any preview, so that it ends in `…`.
  if (keys.length > MAX_UNCACHED_KEYS) firstKeysByObject.set(object, keys.slice(0, VALUE_WIDTH / 2));
  for (const symbol of Object.getOwnPropertySymbols(object)) {
    if (Object.prototype.propertyIsEnumerable.call(object, symbol)) keys.push(symbol);
  }
  return keys;
}

function previewProperty(object: object, key: PropertyKey, width: number, context: PreviewContext): string {
  const descriptor = readProperty(object, key);
  if (descriptor === undefined) return 'empty';
  return 'value' in descriptor ? previewPart(descriptor.value, width, context) : previewAccessor(descriptor);
}

/** Formats an object that must not be read as `Proxy#12 {…}`. The serial number keeps distinct objects distinct. */
function previewIdentity(object: object, name: string): string {
  const label = `${name}#${getSerial(object)}`;
  try {
    // Neither test runs a trap.
    if (Array.isArray(object)) return `${label} […]`;
    return typeof object === 'function' ? `ƒ ${label}()` : `${label} {…}`;
  } catch {
    return `Proxy#${getSerial(object)} (revoked)`;
  }
}

function previewFunction(fn: object): string {
  const name = truncateText(getFunctionName(fn), MAX_NAME_LENGTH);
  const start = Function.prototype.toString.call(fn).slice(0, 6);
  return start === 'class{' || start.trimEnd() === 'class' ? `class ${name || '{}'}` : `ƒ ${name}()`;
}

function previewError(error: object, className: string, maxLength: number): string {
  const chain = [error, ...getPrototypeChain(error)];
  const [name, message] = ['name', 'message'].map((key) => {
    const holder = chain.find((object) => Object.hasOwn(object, key));
    const isNative = typeof DOMException === 'function' && holder === DOMException.prototype;
    const text = isNative
      ? callBuiltInGetter(DOMException.prototype, key, error)
      : holder && getOwnValue(holder, key);
    return typeof text === 'string' ? text : '';
  });
  const title = name === '' || name === 'Error' ? className : truncateText(name, MAX_NAME_LENGTH);
  return message ? `${title}: ${truncateText(message, maxLength)}` : title;
}

function previewNode(node: object): string {
  const name = truncateText(callBuiltInGetter(Node.prototype, 'nodeName', node), MAX_NAME_LENGTH);
  if (callBuiltInGetter(Node.prototype, 'nodeType', node) !== Node.ELEMENT_NODE) {
    const text = callBuiltInGetter<string | null>(Node.prototype, 'nodeValue', node);
    return text === null ? name : `${name} ${quoteText(text, MAX_NAME_LENGTH)}`;
  }
  const [id, classes] = ['id', 'class'].map((attribute) =>
    truncateText(Element.prototype.getAttribute.call(node, attribute) ?? '', MAX_NAME_LENGTH).trim(),
  );
  const selectors = classes.split(' ').map((className) => className && `.${className}`);
  return `<${name.toLowerCase()}${id && `#${id}`}${selectors.join('')}>`;
}
