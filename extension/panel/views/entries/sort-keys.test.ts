import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { previewValue } from '../../../../runtime/capture/values/preview.js';
import { SortKeys } from './sort-keys.js';

function sortValues(values, getSortKey, descending = false) {
  const keys = new SortKeys(values.length, descending);
  for (const [slot, value] of values.entries()) keys.add(slot, getSortKey(value));
  return [...values.keys()].sort((a, b) => keys.compare(a, b)).map((slot) => values[slot]);
}

test('numbers and BigInts sort together by value', async () => {
  const numeric = fc.oneof(
    fc.double({ noNaN: true }),
    fc.integer({ min: -9, max: 9 }),
    fc.bigInt(),
    fc.bigInt(-9n, 9n),
    fc.bigInt(2n ** 64n, 2n ** 64n + 9n),
  );
  await fc.assert(
    fc.property(fc.array(numeric), (values) => {
      expect(sortValues(values, previewValue)).toEqual(values.toSorted((a, b) => (a > b) - (a < b)));
    }),
    { seed: 3 },
  );
});

test('BigInts with truncated previews sort by sign, digit count and leading digits', () => {
  const magnitudes = [7n, 9n * 10n ** 400n, 10n ** 1200n, 2n * 10n ** 1200n, 10n ** 6000n];
  const expected = [
    -Infinity,
    ...magnitudes.map((value) => -value).reverse(),
    ...magnitudes,
    Infinity,
    Number.NaN,
  ];
  expect(sortValues(expected.toReversed(), previewValue)).toEqual(expected);
});

test('argument lists sort by each argument in turn, in both directions', () => {
  const expected = [[], [-10n, 5], [-2], [-2, -3], [-2, 0.25], [-2, 0.5], ['a', -2], ['a', -1], ['a', 'b']];
  const getLabels = (args) => args.map((value) => previewValue(value));
  expect(sortValues(expected.toReversed(), getLabels)).toEqual(expected);
  expect(sortValues(expected, getLabels, true)).toEqual(expected.toReversed());
});
