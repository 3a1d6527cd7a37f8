import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { NumberColumn } from './number-column.js';

const SLOTS = 40;
const writes = fc.array(fc.tuple(fc.nat(SLOTS - 1), fc.constantFrom(0, Number.NaN, 1, 2.5)), {
  maxLength: 8,
});

function createColumn(defaultValue, pairs) {
  const [column, model] = [new NumberColumn(defaultValue), new Array(SLOTS).fill(defaultValue)];
  for (const [slot, number] of pairs) {
    column.set(slot, number);
    model[slot] = number;
  }
  return [column, model];
}

const readColumn = (column) => Array.from({ length: SLOTS }, (_, slot) => column.get(slot));

test('a copy has the numbers of its original and none of the reused column, and is independent afterwards', async () => {
  const property = fc.property(fc.constantFrom(0, Number.NaN), writes, writes, (defaultValue, own, stale) => {
    const [column, model] = createColumn(defaultValue, own);
    const copy = column.copy(SLOTS, createColumn(defaultValue, stale)[0]);
    expect(readColumn(copy)).toEqual(model);
    for (let slot = 0; slot < SLOTS; slot++) copy.set(slot, 9);
    expect(readColumn(column)).toEqual(model);
  });
  await fc.assert(property, { seed: 5, numRuns: 300 });
});
