import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { serializeContent } from '../memoize/content-text.js';
import { deserializeValue, isSerializable, serializeValue } from './serialization.js';

test.each([
  ['a property of an array', Object.assign([1], { unit: 'kg' })],
  ['a property in place of a hole', Object.assign(new Array(2), { 1: 1, unit: 'kg' })],
  ['a non-enumerable property', Object.defineProperty({}, 'id', { value: 1 })],
  ['a non-enumerable symbol', Object.defineProperty([], Symbol.for('id'), { value: 1 })],
  ['a property of a Date', Object.assign(new Date(0), { zone: 'UTC' })],
])('%s inside plain data is not serializable', (_, value) => {
  expect(isSerializable({ rows: [{ value }] })).toBe(false);
});

test('plain data reads back with the same content', async () => {
  const values = fc.anything({ withBigInt: true, withUnicodeString: true, withSparseArray: true });
  await fc.assert(
    fc.property(values, (value) => {
      fc.pre(isSerializable(value));
      expect(serializeContent(deserializeValue(serializeValue(value)).value)).toBe(serializeContent(value));
    }),
    { seed: 29, numRuns: 300 },
  );
});
