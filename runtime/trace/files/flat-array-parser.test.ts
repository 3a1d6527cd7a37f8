import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { FlatArrayParser } from './flat-array-parser.js';

const parser = new FlatArrayParser();

test('a flat array parses as with JSON.parse', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a"\\,]\x1f\0é漢', '\ud800'), maxLength: 4 });
  const item = fc.oneof(fc.nat(), fc.double(), fc.maxSafeInteger(), fc.constant(null), text);
  const property = fc.property(fc.array(item, { minLength: 1 }), (items) => {
    const line = JSON.stringify(items);
    expect(parser.parse(line)).toEqual(JSON.parse(line));
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('any other line is declined, or parses as with JSON.parse', async () => {
  const token = fc.constantFrom(...'01-.e,,"""\\ []\t', 'null', 'u001f', '99999999999', 'true', 'n');
  let acceptedCount = 0;
  const property = fc.property(fc.array(token, { maxLength: 6 }), (tokens) => {
    const line = `[${tokens.join('')}]`;
    const parsed = parser.parse(line);
    if (parsed === undefined) return;
    acceptedCount++;
    expect(parsed).toEqual(JSON.parse(line));
  });
  await fc.assert(property, { seed: 1, numRuns: 20_000 });
  expect(acceptedCount).toBeGreaterThan(200);
});
