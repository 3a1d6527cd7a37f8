import { DevalueError, defaultParseOperations, defaultStringifyOperations, parse, stringify } from 'devalue';
import { isObject } from '../cache/is-object.js';
import { serializeContent } from '../memoize/content-text.js';
import { getContentType, getDurationFields } from '../memoize/content-type.js';
import { preserveRegExpStatics } from '../protocol/regexp-statics.js';

// By default devalue restores a Buffer as a Uint8Array, and a Duration of 1000 ms as one of 1 s.
const REDUCERS = {
  Buffer: (value: unknown): unknown => globalThis.Buffer?.isBuffer(value) && [value.toString('base64')],
  Duration: (value: unknown): unknown =>
    getContentType(value) === 'Temporal.Duration' && getDurationFields(value as Temporal.Duration),
};
const REVIVERS = {
  Buffer: ([base64]: [string]): unknown => Buffer.from(base64, 'base64'),
  Duration: (fields: number[]): unknown => new Temporal.Duration(...fields),
};

/** Returns a view of the same type on a copy of the bytes that `view` covers, or `view` if it covers its buffer. */
function trimView<T extends ArrayBufferView>(view: T): T {
  const { buffer, byteOffset, byteLength } = view;
  if (byteLength === buffer.byteLength && getContentType(buffer) === 'ArrayBuffer') return view;
  const View = view.constructor as new (buffer: ArrayBuffer) => T;
  return new View(new Uint8Array(buffer, byteOffset, byteLength).slice().buffer);
}

/** Whether `root` has only plain objects, dense arrays and primitives, which devalue always preserves. */
function isPlainData(root: unknown): boolean {
  const pending = new Set([root]);
  for (const value of pending) {
    if (!isObject(value)) continue;
    const type = getContentType(value);
    if (type !== 'Object' && type !== 'Array') return false;
    const keys = Object.keys(value);
    const { length } = keys;
    if (Array.isArray(value) !== (type === 'Array')) return false;
    if (Array.isArray(value) && (value.length !== length || (keys.at(-1) ?? '-1') !== `${length - 1}`))
      return false;
    // Besides `length`, any other key is a symbol or is not enumerable.
    if (Reflect.ownKeys(value).length !== length + Number(type === 'Array')) return false;
    for (const member of Object.values(value)) if (isObject(member)) pending.add(member);
  }
  return true;
}

/** Throws a TypeError unless the deserialized text has the same content as `value`. */
export function serializeValue(value: unknown): string {
  const { viewInfo } = defaultStringifyOperations;
  let text: string;
  try {
    // By default devalue writes the entire buffer of a view, which may hold unrelated data, as Node's pool does.
    text = preserveRegExpStatics(() =>
      stringify(value, REDUCERS, { operations: { viewInfo: (view) => viewInfo(trimView(view)) } }),
    );
  } catch (error) {
    if (!(error instanceof DevalueError)) throw error;
    throw new TypeError(`it contains ${describeValue(error.value)}`, { cause: error });
  }
  if (!isPlainData(value) && serializeContent(deserializeValue(text).value) !== serializeContent(value)) {
    throw new TypeError('it contains a value that serialization does not preserve');
  }
  return text;
}

/** `hasExcessBytes` is true if `text` has bytes outside a view, as version 0.1 wrote them. `value` omits those. */
export function deserializeValue(text: string): { value: unknown; hasExcessBytes: boolean } {
  let hasExcessBytes = false;
  const fromViewInfo: typeof defaultParseOperations.fromViewInfo = (...viewInfo) => {
    const view = defaultParseOperations.fromViewInfo(...viewInfo);
    const trimmed = trimView(view);
    hasExcessBytes ||= trimmed !== view;
    return trimmed;
  };
  const value = parse(text, REVIVERS, { operations: { fromViewInfo } });
  return { value, hasExcessBytes };
}

export function isSerializable(value: unknown): boolean {
  try {
    serializeValue(value);
    return true;
  } catch {
    return false;
  }
}

function describeValue(value: unknown): string {
  if (typeof value !== 'object') return `a ${typeof value}`;
  const type = value?.constructor?.name ?? 'Object';
  return type === 'Object' ? 'an object with a symbol or __proto__ as a key' : `an instance of ${type}`;
}
