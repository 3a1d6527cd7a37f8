import { type Comparison, compareValues } from '../../../capture/values/compare.js';

/** Fractions that are summed in another order differ in their last digits. */
const MAX_RELATIVE_ERROR = 1e-9;

/** As `compareValues`, but it ignores rounding, and that a typed array stores `true` as 1 and -0 as 0. */
export function compareResults(a: unknown, b: unknown): Comparison {
  const isNumeric = (value: unknown): boolean => typeof value === 'number' || typeof value === 'boolean';
  if (!isNumeric(a) || !isNumeric(b)) return compareValues(a, b);
  const [x, y] = [Number(a), Number(b)];
  if (x === y || Object.is(x, y)) return 'same';
  const isFraction = !Number.isInteger(x) || !Number.isInteger(y);
  return isFraction && Math.abs(x - y) < MAX_RELATIVE_ERROR * Math.abs(x) ? 'same' : 'different';
}
