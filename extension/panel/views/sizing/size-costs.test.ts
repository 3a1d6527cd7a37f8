import { expect, test } from 'vitest';
import { describeCostMethod, describeTradeoff } from './size-costs.js';

const createRow = (size, misses, accuracy = 'exact') => ({ size, misses, accuracy });
const report = { measure: 'size', distinctKeys: 500, present: createRow(100, 900) };
const unit = { entryBytes: 2000, weightBytes: 4, missTime: 0.5 };

test.each([
  [
    createRow(300, 600),
    unit,
    'That would take about 400.0 kB more memory and save about 150 ms of computing.',
  ],
  [
    createRow(Infinity, 500),
    unit,
    'That would take about 800.0 kB more memory and save about 200 ms of computing.',
  ],
  [createRow(50, 1000), unit, 'That would free about 100.0 kB and cost about 50 ms more computing.'],
  [createRow(50, 1000, 'unfinished'), unit, 'That would free about 100.0 kB.'],
  [createRow(300, 600), { ...unit, entryBytes: NaN }, 'That would save about 150 ms of computing.'],
  [createRow(300, 600), { entryBytes: NaN, missTime: NaN }, ''],
])('the tradeoff reports the memory and time differences that are known: %j', (other, costs, sentence) => {
  expect(describeTradeoff(report, other, costs)).toBe(sentence);
});

test('the memory of a weight limit is estimated from peakWeight, not from the current entries', () => {
  const createWeightedRow = (size, peakWeight) => ({ ...createRow(size, 900), peakWeight });
  const byWeight = { ...report, measure: 'weight', present: createWeightedRow(500_000, 100) };
  expect(describeTradeoff(byWeight, createWeightedRow(Infinity, 2_000_100), unit)).toBe(
    'That would take about 8.0 MB more memory.',
  );
});

test.each([
  [4, '4.0 kB for a weight of 1,000.'],
  [0.000004, '4 B for a weight of 1,000,000.'],
])('the cost per weight is never rounded to zero: %d bytes', (weightBytes, expectedSuffix) => {
  expect(describeCostMethod({ measure: 'weight' }, { weightBytes, missTime: NaN })).toContain(
    ` of ${expectedSuffix}`,
  );
});
