import { isObject } from '../../cache/is-object.js';
import { type Inspection, type Member, PAGE_SIZE, type ValuePath } from '../../protocol/commands.js';
import { MAX_RAW_STRING_LENGTH } from '../../protocol/wire-format.js';
import type { Field } from './built-ins.js';
import { describePart } from './describe-key.js';
import { getSerial } from './digest.js';
import { readProperty } from './mobx.js';
import { openProxy, type ProxyPolicy } from './open-proxy.js';
import { previewAccessor, previewName, previewValue } from './preview.js';
import { isProxy } from './proxy.js';
import { getMapSize, getOwnValue, getSetSize, getTypedArrayLength } from './reflection.js';
import { getShape, type Shape } from './shape.js';
import { isTemporalType, readTemporalFields } from './temporal.js';
import { formatCount, isDigits, quoteText, truncateText } from './text.js';

// A path step is one of these prefixes, followed by a property name or a member id. It never contains an index into a
// Map or Set, so after a mutation it resolves to the same member or to none.
const NAMED = '.';
/** A symbol key, or a name that is too long to send. */
const PROPERTY = 'p';
const MAP_VALUE = 'v';
const SET_MEMBER = 's';
/** A chunk of a long string, by offset. */
const STRING_CHUNK = 't';
/** A field of a built-in object, by index, because its name can repeat. */
const FIELD = 'f';

const CHUNK_LENGTH = 100;
/** Listing an array's named properties enumerates every index, so they are omitted for a longer array. */
const MAX_LISTED_ARRAY_LENGTH = 10_000;

/** Access to one part of a value. It has either `write`, or the reason in `locked`. */
export interface ValueAccessor {
  value: unknown;
  /** Replaces the preview of `value` for an accessor, a hole or a string chunk. */
  preview?: string;
  locked?: string;
  write?(value: unknown): void;
}

interface Members {
  size: number;
  getPage(from: number): { step: string; name: string; accessor: ValueAccessor }[];
}

const NONE: Members = { size: 0, getPage: () => [] };

function getMemberId(value: unknown): string {
  return isObject(value) ? `#${getSerial(value)}` : describePart(value);
}

function getPage<T>(items: Iterable<T>, from: number): T[] {
  const getPage: T[] = [];
  let index = 0;
  for (const item of items) {
    if (index++ >= from && getPage.push(item) === PAGE_SIZE) break;
  }
  return getPage;
}

function getPageIndexes(from: number, size: number): number[] {
  return Array.from({ length: Math.min(size - from, PAGE_SIZE) }, (_, index) => from + index);
}

/** Reads from `object` and writes to `owner`, which differ if `object` is the copy of a Proxy. */
function createPropertyAccessor(object: object, owner: object, key: PropertyKey): ValueAccessor | undefined {
  const descriptor = readProperty(object, key);
  if (descriptor === undefined) return undefined;
  const { value } = descriptor;
  if (!('value' in descriptor)) {
    const locked = 'This property is an accessor, and the panel never runs one.';
    return { value, preview: previewAccessor(descriptor), locked };
  }
  if (!descriptor.writable) {
    const cause = Object.isFrozen(object) ? 'This object is frozen' : 'This property is read-only';
    return { value, locked: `${cause}. Replace its parent value instead.` };
  }
  if (key === 'length' && Array.isArray(object)) return { value, locked: 'Edit the whole array instead.' };
  return { value, write: (next) => writeProperty(owner, key, next, value) };
}

function writeProperty(object: object, key: PropertyKey, value: unknown, old: unknown): void {
  const { kind, name } = getShape(object);
  const isElement = kind === 'typed-array' && typeof key === 'string' && isDigits(key);
  if (isElement && typeof value !== typeof old) throw new Error(`This ${name} holds only ${typeof old}s.`);
  let accepted: boolean;
  try {
    accepted = Reflect.set(object, key, value);
  } catch (error) {
    throw new Error(`The object rejected the assignment: ${previewValue(error)}`);
  }
  if (!accepted) throw new Error('The object rejected the assignment.');
  if (isElement && !name.startsWith('Float') && getOwnValue(object, key) !== value) {
    Reflect.set(object, key, old);
    throw new Error(`${previewValue(value)} does not fit in this ${name}.`);
  }
}

function createMapValueAccessor(map: object, [key, value]: [unknown, unknown]): ValueAccessor {
  const write = (next: unknown): void =>
    void (isProxy(map) ? (map as Map<unknown, unknown>) : Map.prototype).set.call(map, key, next);
  return { value, write };
}

function createSetMemberAccessor(value: unknown): ValueAccessor {
  return { value, locked: 'A member of a Set cannot be replaced. Its own fields can.' };
}

/** Lists `length` elements, then the properties in `names`. */
function listProperties(object: object, owner: object, length: number, names: (string | symbol)[]): Members {
  const size = length + names.length;
  const getPage: Members['getPage'] = (from) =>
    getPageIndexes(from, size).map((index) => {
      const key = index < length ? `${index}` : names[index - length];
      const isShort = typeof key === 'string' && key.length <= MAX_RAW_STRING_LENGTH;
      const hole = { value: undefined, preview: 'empty', locked: 'This is a hole in the array.' };
      const accessor = createPropertyAccessor(object, owner, key) ?? hole;
      return { step: isShort ? NAMED + key : PROPERTY + getMemberId(key), name: previewName(key), accessor };
    });
  return { size, getPage };
}

function listChunks(text: string): Members {
  const size = Math.ceil(text.length / CHUNK_LENGTH);
  const getPage: Members['getPage'] = (from) =>
    getPageIndexes(from, size).map((index) => {
      const start = index * CHUNK_LENGTH;
      const preview = quoteText(text.slice(start, start + CHUNK_LENGTH), CHUNK_LENGTH);
      const accessor = { value: undefined, preview, locked: 'Edit the whole string instead.' };
      return { step: STRING_CHUNK + start, name: `at ${formatCount(start)}`, accessor };
    });
  return { size, getPage };
}

/** Returns the state of a built-in object that has it in internal slots. */
function getBuiltInFields(object: object, { fields, builtInType }: Shape): Field[] {
  return isTemporalType(builtInType) ? readTemporalFields(object, builtInType) : (fields ?? []);
}

function createFieldAccessor(value: unknown): ValueAccessor {
  return { value, locked: 'This is internal state of a built-in object. Replace the object instead.' };
}

function listFields(size: number, getField: (index: number) => Field): Members {
  const getPage: Members['getPage'] = (from) =>
    getPageIndexes(from, size).map((index) => {
      const [name, value] = getField(index);
      return { step: FIELD + index, name: previewName(name), accessor: createFieldAccessor(value) };
    });
  return { size, getPage };
}

function getMembers(owner: unknown, policy: ProxyPolicy): Members {
  if (typeof owner === 'string') return owner.length > MAX_RAW_STRING_LENGTH ? listChunks(owner) : NONE;
  if (!isObject(owner)) return NONE;
  const value = policy(owner);
  const shape = getShape(value);
  switch (shape.kind) {
    case 'text':
    case 'record': {
      const fields = getBuiltInFields(value, shape);
      return listFields(fields.length, (index) => fields[index]);
    }
    case 'array': {
      const length = getOwnValue(value, 'length') as number;
      const keys = length > MAX_LISTED_ARRAY_LENGTH ? [] : Reflect.ownKeys(value);
      return listProperties(value, owner, length, keys.slice(keys.indexOf('length') + 1));
    }
    case 'typed-array':
      return listProperties(value, owner, getTypedArrayLength(value), []);
    case 'map':
      return {
        size: getMapSize(value),
        getPage: (from) =>
          getPage(Map.prototype.entries.call(value), from).map((entry) => ({
            step: MAP_VALUE + getMemberId(entry[0]),
            name: `${truncateText(previewValue(entry[0], policy), 60)} =>`,
            accessor: createMapValueAccessor(owner, entry),
          })),
      };
    case 'set':
      return {
        size: getSetSize(value),
        getPage: (from) =>
          getPage(Set.prototype.values.call(value), from).map((member, index) => ({
            step: SET_MEMBER + getMemberId(member),
            name: `${from + index}`,
            accessor: createSetMemberAccessor(member),
          })),
      };
    case 'object':
      return listProperties(value, owner, 0, Reflect.ownKeys(value));
    case 'error':
      // Reading the descriptor of `stack` can format it, which runs getters and `prepareStackTrace`.
      return listProperties(
        value,
        owner,
        0,
        Reflect.ownKeys(value).filter((key) => key !== 'stack'),
      );
    default:
      return NONE;
  }
}

/** An object that throws when it is read, such as a cross-origin window, has no members. */
function tryRead<T>(read: () => T, otherwise: T): T {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

/** Returns up to PAGE_SIZE members of `value`, starting at index `from`, each with a preview. */
export function inspectValue(value: unknown, from: number, policy: ProxyPolicy = openProxy): Inspection {
  const { size, getPage } = tryRead(() => getMembers(value, policy), NONE);
  const members = tryRead(() => getPage(from), []).map(
    ({ step, name, accessor }): Member => ({
      step,
      name,
      preview: accessor.preview ?? previewValue(accessor.value, policy),
      size: tryRead(() => getMembers(accessor.value, policy).size, 0),
      locked: accessor.locked,
    }),
  );
  return { preview: previewValue(value, policy), size, members };
}

/** A step into a Proxy exists only if an inspection has opened that Proxy, so it is opened again. */
function followStep(owner: unknown, step: string): ValueAccessor | undefined {
  if (!isObject(owner)) return undefined;
  const name = step.slice(1);
  const object = openProxy(owner);
  const shape = getShape(object);
  const { kind } = shape;
  if (step[0] === FIELD) {
    const field: Field | undefined = getBuiltInFields(object, shape)[Number(name)];
    return field && createFieldAccessor(field[1]);
  }
  if (step[0] === MAP_VALUE && kind === 'map') {
    for (const entry of Map.prototype.entries.call(object)) {
      if (getMemberId(entry[0]) === name) return createMapValueAccessor(owner, entry);
    }
  } else if (step[0] === SET_MEMBER && kind === 'set') {
    for (const member of Set.prototype.values.call(object)) {
      if (getMemberId(member) === name) return createSetMemberAccessor(member);
    }
  } else if (kind === 'object' || kind === 'error' || kind === 'array' || kind === 'typed-array') {
    if (step[0] === NAMED) return createPropertyAccessor(object, owner, name);
    const key = step[0] === PROPERTY && Reflect.ownKeys(object).find((item) => getMemberId(item) === name);
    if (key) return createPropertyAccessor(object, owner, key);
  }
  return undefined;
}

/** Resolves `path` from `root`. It follows only own properties, so it cannot reach a prototype. */
export function resolveAccessor(root: unknown, path: ValuePath): ValueAccessor | undefined {
  let accessor: ValueAccessor | undefined = { value: root };
  for (const step of path) {
    const value: unknown = accessor.value;
    accessor = tryRead<ValueAccessor | undefined>(() => followStep(value, step), undefined);
    if (accessor === undefined) break;
  }
  return accessor;
}
