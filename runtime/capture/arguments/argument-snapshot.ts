// A snapshot of an argument at one call, for comparison with a later call. It references no application object, so
// mutation and garbage collection do not affect it.

import { isObject } from '../../cache/is-object.js';
import { TAG_SEPARATOR } from '../../protocol/key-id.js';
import { MAX_RAW_STRING_LENGTH } from '../../protocol/wire-format.js';
import { describePart } from '../values/describe-key.js';
import { getSerial } from '../values/digest.js';
import { previewName, previewValue } from '../values/preview.js';
import { getShape, mayBeProxy, type Shape } from '../values/shape.js';
import { isDigits } from '../values/text.js';
import { readVisibleContent } from '../values/visible-content.js';

/** The maximum number of values read from one argument, breadth-first. */
const MAX_VALUES = 4000;
/** The maximum number of values read again from objects that already have a snapshot, to detect mutation. */
const MAX_REREAD_VALUES = 64;
const CHARACTERS_PER_VALUE = 64;
const UNREADABLE: Shape = { kind: 'opaque', name: 'Object' };

/** A small primitive, or the snapshot of any other value. */
export type Part = ArgumentSnapshot | string | number | boolean | null | undefined;

export class ArgumentSnapshot {
  /** By property name, index or key. Undefined if the content is hidden or beyond MAX_VALUES. */
  parts: Map<string, Part> | undefined;
  /** It has an accessor, private state or a Proxy, so equal parts do not prove equal content. */
  isPartial = false;
  /** A later call reused this snapshot without reading the object again. */
  isReused = false;
  /** The preview of a value that `parts` does not describe. */
  label: string | undefined;

  /**
   * @param identity The serial number of an object, or the id of a primitive that is too long to retain.
   * @param shape Undefined for a primitive.
   */
  constructor(
    readonly identity: number | string,
    readonly shape?: Shape,
  ) {}
}

/** Immutable updates share most of their objects with the previous state, so snapshots are reused. */
const snapshotsByObject = new WeakMap<object, ArgumentSnapshot>();
const oversizedObjects = new WeakSet<object>();
const CONTAINER_KINDS = new Set(['object', 'array', 'map', 'set', 'error']);

/** Creates the snapshot of one argument. It runs no getter and never throws. */
export class SnapshotReader {
  /** The number of values read so far. */
  work = 0;
  #reread = 0;
  readonly #visited = new Map<object, ArgumentSnapshot>();

  /** @param rereadsAll Disables snapshot reuse, for a cache that reads the entire argument to compute its key. */
  constructor(
    readonly rereadsAll: boolean,
    readonly readContent: typeof readVisibleContent = readVisibleContent,
    readonly maxValues: number = MAX_VALUES,
  ) {}

  get objectCount(): number {
    return this.#visited.size;
  }

  read(argument: unknown): Part {
    const root = this.#createPart(argument);
    // The map grows during iteration, which makes the traversal breadth-first.
    for (const [object, snapshot] of this.#visited) {
      if (this.work >= this.maxValues) break;
      this.#fill(object, snapshot);
      if (snapshot.parts) snapshotsByObject.set(object, snapshot);
    }
    return root;
  }

  /** Creates the snapshots of two objects that both still exist. It does not read the objects that they share. */
  readPair(before: object, after: object): Part[] {
    const roots = [this.#createPart(before), this.#createPart(after)] as ArgumentSnapshot[];
    const visited = this.#visited.entries();
    const objects = new Map<ArgumentSnapshot, object>();
    const filled = new Set<ArgumentSnapshot>();
    const pairs = [roots];
    for (const pair of pairs) {
      if (pair.every((snapshot) => filled.has(snapshot))) continue;
      for (const snapshot of pair.filter((candidate) => !filled.has(candidate))) {
        if (this.work >= this.maxValues) return roots;
        while (!objects.has(snapshot)) {
          const [object, next] = visited.next().value as [object, ArgumentSnapshot];
          objects.set(next, object);
        }
        filled.add(snapshot);
        this.#fill(objects.get(snapshot) as object, snapshot);
      }
      for (const [name, part] of pair[1].parts ?? []) {
        const old = pair[0].parts?.get(name);
        if (old !== part && isObjectPart(old) && isObjectPart(part)) pairs.push([old, part]);
      }
    }
    return roots;
  }

  #createPart(value: unknown): Part {
    if (isObject(value)) return this.#visited.get(value) ?? this.#visitObject(value);
    const isLong = typeof value === 'string' && value.length > MAX_RAW_STRING_LENGTH;
    if (!isLong && typeof value !== 'symbol' && typeof value !== 'bigint') return value as Part;
    const work = isLong ? value.length / CHARACTERS_PER_VALUE : 0;
    const isRead = this.work + work < this.maxValues;
    if (isRead) this.work += work;
    // NaN equals nothing, so an unread string never compares as identical.
    const snapshot = new ArgumentSnapshot(isRead ? describePart(value) : Number.NaN);
    snapshot.label = previewValue(value);
    return snapshot;
  }

  #visitObject(object: object): ArgumentSnapshot {
    const before = this.rereadsAll ? undefined : snapshotsByObject.get(object);
    const size = (before?.parts?.size ?? 0) + 1;
    if (before && this.#reread + size > MAX_REREAD_VALUES) {
      before.isReused = true;
      return before;
    }
    if (before) this.#reread += size;
    let shape = UNREADABLE;
    try {
      // Not the entire shape, whose `fields` can hold application objects.
      const { kind, name } = getShape(object);
      shape = { kind, name };
    } catch {
      // A cross-origin window, for example.
    }
    const snapshot = new ArgumentSnapshot(getSerial(object), shape);
    this.#visited.set(object, snapshot);
    return snapshot;
  }

  #fill(object: object, snapshot: ArgumentSnapshot): void {
    const { kind } = snapshot.shape as Shape;
    const capacity = this.maxValues - this.work++;
    if (!CONTAINER_KINDS.has(kind) || kind === 'error') snapshot.label = previewValue(object);
    if (mayBeProxy(kind) || oversizedObjects.has(object)) return;
    try {
      const { items, pairs, hidden } = this.readContent(object, capacity);
      if (hidden === 'all') return;
      this.work += items.length + pairs.length;
      const parts = new Map<string, Part>();
      for (let index = 0; index < items.length; index++)
        parts.set(`${index}`, this.#createPart(items[index]));
      for (const [index, [key, value]] of pairs.entries()) {
        // A Set member or Map key that is an object has no name, so it is identified by its index.
        if (kind === 'set' && isObject(key)) parts.set(`member ${index}`, this.#createPart(key));
        else if (kind === 'set') parts.set(describePart(key), this.#createPart(key));
        else if (kind === 'map' && isObject(key)) {
          parts.set(`key ${index}`, this.#createPart(key)).set(`value ${index}`, this.#createPart(value));
        } else parts.set(getPartName(key, kind === 'map'), this.#createPart(value));
      }
      snapshot.parts = parts;
      snapshot.isPartial = hidden !== undefined || parts.values().some(isProxyPart);
    } catch {
      snapshot.label = previewValue(object);
      // Avoids listing its keys at every call, which takes linear time.
      if (capacity > MAX_VALUES / 2) oversizedObjects.add(object);
    }
  }
}

function isObjectPart(part: Part): part is ArgumentSnapshot {
  return part instanceof ArgumentSnapshot && part.shape !== undefined;
}

/** The content of a reactive object can change while its identity stays the same. */
function isProxyPart(part: Part): boolean {
  return part instanceof ArgumentSnapshot && mayBeProxy(part.shape?.kind);
}

function getPartName(key: unknown, isMapKey: boolean): string {
  if (!isMapKey && typeof key === 'string' && key.length <= MAX_RAW_STRING_LENGTH) return key;
  return isMapKey ? describePart(key) : `${TAG_SEPARATOR}${describePart(key)}`;
}

/** Formats the access from an object to its part `name`, such as `.id`, `[0]` or `.get("a")`. */
export function formatPathStep({ shape }: ArgumentSnapshot, name: string): string {
  const [label, described] = name.split(TAG_SEPARATOR);
  if (shape?.kind === 'set' || shape?.kind === 'map') {
    if (['member ', 'key ', 'value '].some((prefix) => name.startsWith(prefix))) return `[${name}]`;
    return shape.kind === 'map' ? `.get(${label})` : `[member ${label}]`;
  }
  if (label === '' && described !== undefined) return `[${described}]`;
  return formatPropertyStep(name);
}

/** Formats the access to the property `name`, such as `.id` or `["aria-label"]`. */
export function formatPropertyStep(name: string): string {
  const written = previewName(name);
  return written[0] === '"' || isDigits(written) ? `[${written}]` : `.${written}`;
}

const MAX_LABEL_FIELDS = 3;

/** Returns a short preview of `part`. */
export function formatLabel(part: Part, isNested = false): string {
  if (!(part instanceof ArgumentSnapshot)) return previewValue(part);
  const { label, parts, shape: { kind, name } = UNREADABLE } = part;
  if (label !== undefined) return label;
  if (kind === 'array' && parts) return `${name}(${parts.get('length')})`;
  const prefix = name && `${name} `;
  if (kind !== 'object' || !parts || isNested || part.isPartial) return `${prefix}{…}`;
  const fields: string[] = [];
  for (const [key, value] of parts) {
    const isLast = fields.length === MAX_LABEL_FIELDS;
    const step = formatPathStep(part, key);
    fields.push(isLast ? '…' : `${step[0] === '.' ? step.slice(1) : step}: ${formatLabel(value, true)}`);
    if (isLast) break;
  }
  return `${prefix}{${fields.join(', ')}}`;
}
