// The built-in classes whose state is in internal slots, and how to read that state.

import { preserveRegExpStatics } from '../../protocol/regexp-statics.js';
import {
  callBuiltInGetter,
  formatRegExp,
  getBitmapWidth,
  getBlobSize,
  getDateTime,
  getMapSize,
  getSetSize,
  unbox,
} from './reflection.js';
import { readTemporalValue, TEMPORAL_FIELDS, type TemporalType } from './temporal.js';

export type BuiltInKind =
  | 'map'
  | 'set'
  | 'date'
  | 'regexp'
  | 'error'
  /** An ArrayBuffer, a SharedArrayBuffer or a DataView. */
  | 'buffer'
  | 'node'
  /** Its state is one string, as for a URL or a Temporal value. */
  | 'text'
  /** Its state is a list of named values, as for Headers or an Intl formatter. */
  | 'record'
  | 'blob'
  | 'file'
  | 'bitmap'
  | 'boxed'
  /** A promise or a weak collection, whose content cannot be read. */
  | 'opaque';

export type Field = [name: string, value: unknown];

export interface BuiltInState {
  kind: BuiltInKind;
  /** The state of the kind `text`. */
  text?: string;
  /** The state of the kind `record`. */
  fields?: Field[];
  /** It has more state than can be read. */
  isPartial?: boolean;
}

/** Throws if `object` is not an instance of the class. */
type StateReader = (object: object) => BuiltInState;

function createKindReader(kind: BuiltInKind, checkBrand: (object: object) => unknown): StateReader {
  return (object) => {
    checkBrand(object);
    return { kind };
  };
}

function createValueReader(read: (object: object) => string | Field[]): StateReader {
  return (object) => {
    const value = read(object);
    return typeof value === 'string' ? { kind: 'text', text: value } : { kind: 'record', fields: value };
  };
}

/** Node implements these web classes in JavaScript with regular expressions, and loads them on first use. */
function createWebReader(
  type: string,
  read: (prototype: Iterable<Field>, object: object) => Field[],
  isPartial = false,
): [string, StateReader] {
  const readFields = (object: object) => read(Reflect.get(globalThis, type).prototype, object);
  return [
    type,
    (object) => ({ kind: 'record', fields: preserveRegExpStatics(() => readFields(object)), isPartial }),
  ];
}

function createGetterReader(type: string, getters: string[], isPartial = false): [string, StateReader] {
  const read = (prototype: object, object: object) =>
    getters.map((getter): Field => [getter, callBuiltInGetter(prototype, getter, object)]);
  return createWebReader(type, read, isPartial);
}

const INTL_FORMATTERS = [
  'Collator',
  'DateTimeFormat',
  'DisplayNames',
  'DurationFormat',
  'ListFormat',
  'NumberFormat',
  'PluralRules',
  'RelativeTimeFormat',
  'Segmenter',
];
const URL_PATTERN_PARTS = [
  'pathname',
  'hostname',
  'protocol',
  'username',
  'password',
  'port',
  'search',
  'hash',
];
const MATRIX_CELLS = [1, 2, 3, 4].flatMap((column) => [1, 2, 3, 4].map((row) => `m${column}${row}`));

/** Classes that have no brand check, so that a class name alone selects the kind. */
export const KINDS_BY_NAME: ReadonlyMap<string, BuiltInKind> = new Map([
  ['Error', 'error'],
  ['Promise', 'opaque'],
  ['WeakMap', 'opaque'],
  ['WeakSet', 'opaque'],
  ['WeakRef', 'opaque'],
]);

/** By class name, which is the same in every realm. */
export const STATE_READERS: ReadonlyMap<string, StateReader> = new Map<string, StateReader>([
  ['Map', createKindReader('map', getMapSize)],
  ['Set', createKindReader('set', getSetSize)],
  ['Date', createKindReader('date', getDateTime)],
  ['RegExp', createKindReader('regexp', formatRegExp)],
  ['Node', createKindReader('node', (node) => callBuiltInGetter(Node.prototype, 'nodeType', node))],
  ['Blob', createKindReader('blob', getBlobSize)],
  ['File', createKindReader('file', (file) => callBuiltInGetter(File.prototype, 'name', file))],
  ['ImageBitmap', createKindReader('bitmap', getBitmapWidth)],
  [
    'ArrayBuffer',
    createKindReader('buffer', (buffer) => callBuiltInGetter(ArrayBuffer.prototype, 'byteLength', buffer)),
  ],
  [
    'SharedArrayBuffer',
    createKindReader('buffer', (buffer) =>
      callBuiltInGetter(SharedArrayBuffer.prototype, 'byteLength', buffer),
    ),
  ],
  ['DataView', createKindReader('buffer', (view) => callBuiltInGetter(DataView.prototype, 'buffer', view))],
  ...['String', 'Number', 'Boolean', 'BigInt', 'Symbol'].map(
    (type) => [type, createKindReader('boxed', unbox)] as const,
  ),
  ['URL', createValueReader((url) => callBuiltInGetter(URL.prototype, 'href', url))],
  ['URLSearchParams', createValueReader((query) => URLSearchParams.prototype.toString.call(query))],
  ['Locale', createValueReader((locale) => Intl.Locale.prototype.toString.call(locale))],
  ...(Object.keys(TEMPORAL_FIELDS) as TemporalType[]).map(
    (type) => [type, createValueReader((object) => readTemporalValue(object, type))] as const,
  ),
  ...INTL_FORMATTERS.map((type) => {
    const readOptions = (formatter: object) =>
      Reflect.get(Intl, type).prototype.resolvedOptions.call(formatter);
    return [type, createValueReader((formatter) => Object.entries(readOptions(formatter)))] as const;
  }),
  ...['Headers', 'FormData'].map((type) =>
    createWebReader(type, (prototype, object) => [...Iterator.from(prototype[Symbol.iterator].call(object))]),
  ),
  createGetterReader('Request', ['method', 'url'], true),
  createGetterReader('Response', ['status', 'url'], true),
  createGetterReader('URLPattern', URL_PATTERN_PARTS, true),
  createGetterReader('TextDecoder', ['encoding', 'fatal', 'ignoreBOM'], true),
  createGetterReader('ImageData', ['width', 'height', 'colorSpace', 'data']),
  createGetterReader('DOMRectReadOnly', ['x', 'y', 'width', 'height']),
  createGetterReader('DOMPointReadOnly', ['x', 'y', 'z', 'w']),
  createGetterReader('DOMMatrixReadOnly', MATRIX_CELLS),
]);
