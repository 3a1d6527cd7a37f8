import { getKeyParts, type KeyId, PART_SEPARATOR, TAG_SEPARATOR } from '../../protocol/key-id.js';

/** An integer itself. Anything else is its label, with its tag if it has one. */
export type Coordinate = number | string;
export type Point = readonly Coordinate[];

const TYPES = ['integer', 'boolean', 'string', 'other'] as const;
export type CoordinateType = (typeof TYPES)[number];

/** A key's coordinates, and the text around them. Keys of one shape fit on one table. */
export interface KeyPoint {
  /** The key's label, with a placeholder for each coordinate. */
  shape: string;
  coordinates: Coordinate[];
}

/** A placeholder's character code is its type's index in TYPES. No label contains a control character. */
const getPlaceholder = (type: CoordinateType): string => String.fromCharCode(TYPES.indexOf(type));
const PLACEHOLDER = new RegExp(`([${TYPES.map(getPlaceholder).join('')}])`);

/** The shape of a key that is a single string and is not split. */
export const SINGLE_STRING_SHAPE: string = getPlaceholder('string');

const INTEGER = /^(0|-?[1-9]\d*)(n?)$/;
const ATOM = String.raw`(?:0|-?[1-9]\d*|true|false)`;
const SEPARATOR = '(?:, ?|[:|_ x/#;-])';
/** Keys that a hand-written table joins itself, such as "3", "3,4", "3-4-true" and "[3,4]". */
const JOINED = new RegExp(String.raw`^"[[(]?${ATOM}(?:${SEPARATOR}${ATOM})*[\])]?"$`);
/** A dash after an atom is a separator, and any other a sign. */
const JOINED_ATOM = /(?<![\de])-\d+|\d+|true|false/g;

export function toKeyPoint(key: KeyId): KeyPoint {
  if (Number.isSafeInteger(key)) return { shape: getPlaceholder('integer'), coordinates: [key] };
  const parts = getKeyParts(key);
  const coordinates: Coordinate[] = [];
  const addCoordinate = (label: string, tag?: string): string => {
    const integer = INTEGER.exec(label);
    if (integer && Number.isSafeInteger(Number(integer[1]))) {
      coordinates.push(Number(integer[1]));
      return getPlaceholder('integer') + integer[2];
    }
    coordinates.push(tag === undefined ? label : label + TAG_SEPARATOR + tag);
    if (label === 'true' || label === 'false') return getPlaceholder('boolean');
    return getPlaceholder(label[0] === '"' ? 'string' : 'other');
  };
  if (parts.length === 1 && JOINED.test(parts[0].label)) {
    return { shape: parts[0].label.replace(JOINED_ATOM, (atom) => addCoordinate(atom)), coordinates };
  }
  return {
    shape: parts.map(({ label, tag }) => addCoordinate(label, tag)).join(PART_SEPARATOR),
    coordinates,
  };
}

/** Whether keys of this shape are strings that were split into coordinates. */
export function isJoined(shape: string): boolean {
  return shape[0] === '"';
}

/** Returns the type of each placeholder, and the text before, between and after them. */
export function readShape(shape: string): { types: CoordinateType[]; pieces: string[] } {
  const split = shape.replaceAll(PART_SEPARATOR, ', ').split(PLACEHOLDER);
  return {
    types: split.filter((_, index) => index % 2 === 1).map((placeholder) => TYPES[placeholder.charCodeAt(0)]),
    pieces: split.filter((_, index) => index % 2 === 0),
  };
}

export function getCoordinateLabel(coordinate: Coordinate): string {
  return String(coordinate).split(TAG_SEPARATOR)[0];
}

/** Serializes `point` for use as a Map key. */
export function getPointId(point: Point): string {
  return point.join(',');
}
