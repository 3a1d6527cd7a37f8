import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { PackedKeys } from './packed-keys.js';

test('keys are numbered as by a Map, and decode to the same code units', async () => {
  const unit = fc.constantFrom('a', '\0', '\xfe', '\xff', '\u0100', '\uffff', '\ud800', '\udc00');
  const key = fc.oneof(
    fc.string({ minLength: 20, maxLength: 30 }),
    fc.string({ unit, maxLength: 3 }),
    fc.string({ unit, maxLength: 900, size: 'max' }),
  );
  const property = fc.property(fc.array(key, { maxLength: 200, size: 'max' }), (keys) => {
    const packed = new PackedKeys();
    const numbers = new Map();
    for (const key of [...keys, ...keys]) {
      expect(packed.findNumber(key)).toBe(numbers.get(key) ?? -1);
      expect(packed.getNumber(key)).toBe(numbers.getOrInsert(key, numbers.size));
    }
    expect(Array.from({ length: packed.size }, (_, number) => packed.getKey(number))).toEqual([
      ...numbers.keys(),
    ]);
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

test('keys whose 30-bit hashes collide stay distinct', () => {
  // About 20 pairs collide among this many.
  const packed = new PackedKeys();
  for (let index = 0; index < 200_000; index++) packed.getNumber(`/users/${index}/avatar`);
  expect([packed.size, packed.findNumber('/users/199999/avatar')]).toEqual([200_000, 199_999]);
});
