// Defines what a structural key compares by content. Stored record ids depend on the type names and on the selected
// properties, so neither may change. The devtools use a wider definition: see capture/values/visible-content.ts.
// This code runs inside memoized calls, so it uses no regular expression: a match would overwrite `RegExp.$1`.

/** Built-in types whose own properties are not content. Hosts keep their internal state there. */
const OPAQUE_TYPES = ['ArrayBuffer', 'SharedArrayBuffer', 'URL', 'URLSearchParams', 'Headers'];
const BUILT_IN_TYPES = ['Object', 'Array', 'Map', 'Set', 'Date', 'RegExp', ...OPAQUE_TYPES];
/** Immer's Map and Set drafts are subclasses that have this property. */
const IMMER_STATE = Symbol.for('immer-state');
/** Fake timers give a Date an own `constructor`; Immer freezes a Map or Set by shadowing its mutators. */
const PATCHED_PROPERTIES: PropertyKey[] = [
  'constructor',
  'set',
  'add',
  'clear',
  'delete',
  'getOrInsert',
  'getOrInsertComputed',
];

const contentTypesByPrototype = new WeakMap<object, string | false>();
const baseTypesByPrototype = new WeakMap<object, string | false>();

/**
 * Returns the type name of a `value` that compares by content alone, from any realm; otherwise false. Instances of
 * subclasses return false, because they may hold private state.
 */
export function getContentType(value: unknown): string | false {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype) return 'Object';
  if (prototype === Array.prototype) return 'Array';
  if (prototype === null) return 'null';
  if (!contentTypesByPrototype.has(prototype))
    contentTypesByPrototype.set(prototype, classify(value, prototype));
  return contentTypesByPrototype.get(prototype) as string | false;
}

function classify(value: object, prototype: Record<PropertyKey, unknown>): string | false {
  if (value instanceof Map && IMMER_STATE in value) return 'Map';
  if (value instanceof Set && IMMER_STATE in value) return 'Set';
  // Fake timers replace Date with a subclass.
  if (Object.is(prototype, Date.prototype)) return 'Date';
  // Polyfills minify their class names, so Temporal types are recognized by their tag.
  const ownTag = Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)?.value;
  if (typeof ownTag === 'string' && isTemporalType(ownTag)) return ownTag;
  const Type = prototype.constructor;
  if (Type?.prototype !== prototype) return false;
  const isBuiltIn = isNativeSource(`${Type}`) || prototype[Symbol.toStringTag] === Type.name;
  const hasContent = ArrayBuffer.isView(value)
    ? isBuiltIn || Type.name === 'Buffer'
    : isBuiltIn && BUILT_IN_TYPES.includes(Type.name);
  return hasContent && Type.name;
}

/**
 * For a `value` with no `getContentType`, returns the mutable built-in type that it extends or implements, as MobX's
 * ObservableMap implements Map; otherwise false. Such a value compares by identity and by that type's content.
 */
export function getBaseType(value: unknown): string | false {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  if (!baseTypesByPrototype.has(prototype)) baseTypesByPrototype.set(prototype, classifyBase(value));
  const type = baseTypesByPrototype.get(prototype) as string | false;
  return type && isReadableAs(value, type) && type;
}

/** Built-in methods throw for a receiver without their internal slots, such as a Proxy with no `get` trap. */
function isReadableAs(value: object, type: string): boolean {
  try {
    if (type === 'Map' || type === 'Set') (value as Set<unknown>)[Symbol.iterator]();
    else if (!getBytes(value, type)) getScalarText(value, type);
    return true;
  } catch {
    return false;
  }
}

function classifyBase(value: object): string | false {
  if (Array.isArray(value)) return 'Array';
  if (value instanceof Map) return 'Map';
  if (value instanceof Set) return 'Set';
  if (value instanceof Date) return 'Date';
  const tag = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (tag === 'Map' || tag === 'Set' || tag === 'Headers') return Symbol.iterator in value && tag;
  return (ArrayBuffer.isView(value) || (tag !== 'Object' && BUILT_IN_TYPES.includes(tag))) && tag;
}

export function isTemporalType(type: string): boolean {
  return type.startsWith('Temporal.');
}

/** Whether `source` is the text of a built-in function, a bound function or a callable Proxy. */
export function isNativeSource(source: string): boolean {
  return source.slice(0, -1).trimEnd().endsWith('[native code]');
}

/** Returns the bytes of a buffer, or the bytes that a view covers. */
export function getBytes(value: object, type: string): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return type.endsWith('Buffer') ? new Uint8Array(value as ArrayBuffer) : undefined;
}

/** Returns the content of a type that contains no other values, such as the timestamp of a Date. */
export function getScalarText(value: object, type: string): string | undefined {
  if (type === 'Headers') return JSON.stringify([...(value as Headers)]);
  if (type === 'Temporal.Duration') return `${getDurationFields(value as Temporal.Duration)}`;
  if (isTemporalType(type)) {
    // The ISO 8601 text rounds a UTC offset to minutes, so it does not always determine the instant.
    const time = value as Temporal.ZonedDateTime;
    return `${time.toString({ calendarName: 'always' })} ${time.epochNanoseconds ?? ''}`;
  }
  return type === 'Date' || type === 'RegExp' || type.startsWith('URL') ? `${value.valueOf()}` : undefined;
}

/** Returns the constructor arguments of `duration`. Its ISO 8601 text is the same for 1000 ms and 1 s. */
export function getDurationFields(duration: Temporal.Duration): number[] {
  const { years, months, weeks, days, hours, minutes, seconds } = duration;
  const { milliseconds, microseconds, nanoseconds } = duration;
  return [years, months, weeks, days, hours, minutes, seconds, milliseconds, microseconds, nanoseconds];
}

/** Returns the keys of the own properties that are part of the content of `value`. */
export function getContentKeys(value: object, type: string): PropertyKey[] {
  if (ArrayBuffer.isView(value) || OPAQUE_TYPES.includes(type) || isTemporalType(type)) return [];
  if (IMMER_STATE in value) return [];
  const keys = Reflect.ownKeys(value);
  // A MobX array is a Proxy whose elements are not listed as own properties.
  if (Array.isArray(value) && value.length > 0 && keys[0] !== '0' && 0 in value)
    return [...Array.from(value.keys(), String), ...keys];
  const isPatchable = type === 'Date' || type === 'Map' || type === 'Set';
  return isPatchable ? keys.filter((key) => !PATCHED_PROPERTIES.includes(key)) : keys;
}

/** Whether `key` is a non-enumerable symbol, such as the marker of `@memoized`. Observers ignore those. */
export function isBookkeeping(object: object, key: PropertyKey): boolean {
  return typeof key === 'symbol' && !Object.getOwnPropertyDescriptor(object, key)?.enumerable;
}
