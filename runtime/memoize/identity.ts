import { isObject } from '../cache/is-object.js';
import { hashText } from '../protocol/text-hash.js';

const serials = new WeakMap<WeakKey, number>();
let lastSerial = 0;

const float = new Float64Array(1);
const floatHalves = new Int32Array(float.buffer);

/** A number that no other object or symbol has; 0 for a value that has no identity of its own. */
function getSerial(value: unknown): number {
  if (!isObject(value) && (typeof value !== 'symbol' || Symbol.keyFor(value) !== undefined)) return 0;
  if (!serials.has(value)) serials.set(value, ++lastSerial);
  return serials.get(value) as number;
}

/** Text that two values share exactly when `Object.is` holds. Only a serial puts a NUL in it. */
export function serializeIdentity(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  const serial = getSerial(value);
  if (serial) return `\0${serial}`;
  if (typeof value === 'symbol') return `@${JSON.stringify(value.description)}`;
  return Object.is(value, -0) ? '-0' : `${value}`;
}

/**
 * Adds a value to a hash of 31 bits, which engines store without boxing. Values that are the same by
 * `Object.is` add the same.
 */
export function addToHash(hash: number, value: unknown): number {
  if (typeof value === 'number' && (value | 0) === value) return addInteger(hash, value);
  return addInteger(
    hash,
    typeof value === 'string' ? hashText(value, 0, value.length) : hashOtherValue(value),
  );
}

/** The integer is added last, so it can be recovered: see `unpackKey`. */
export function addInteger(hash: number, integer: number): number {
  return ((Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + (integer | 0)) << 1) >> 1;
}

function hashOtherValue(value: unknown): number {
  if (typeof value === 'number') {
    // NaN has many bit patterns.
    float[0] = value || 0;
    return addToHash(floatHalves[0], floatHalves[1]);
  }
  // Unlike decimal, this radix converts in linear time.
  if (typeof value === 'bigint') return addToHash(0, value.toString(32));
  if (value === true) return -0x1111111;
  if (value === false) return -0x2222222;
  return getSerial(value) || addToHash(0, serializeIdentity(value));
}
