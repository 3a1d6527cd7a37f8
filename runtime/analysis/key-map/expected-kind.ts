import { parseExpectedKeys } from './expected-keys.js';
import { ExpectedTextError, splitLines } from './expected-text.js';
import { hasPairs } from './expected-values.js';
import { getPointId } from './key-shape.js';
import type { KeyTable } from './key-table.js';

export type ExpectedKind = 'keys' | 'values';

/** A list of integers is read as keys if at least this ratio of them are keys of the table. */
const MIN_KNOWN_KEY_RATIO = 0.75;
const RANGE = /\d\s*(?:\.{2,3}|…|–|to\b)|\d-\d/;
const CALL = /[\p{L}_$][\p{L}\d_$.#]*\([^)\n]*\)?/gu;

/** Returns whether `text` lists keys or values. Text such as `[1, 2, 3]` can be either, so `table` decides. */
export function detectExpectedKind(text: string, table: KeyTable): ExpectedKind {
  try {
    if (hasPairs(text)) return 'values';
    const content = splitLines(text)
      .map(([line]) => line)
      .join('\n');
    if (RANGE.test(content) || /^[\s,;"'[\]]*$/.test(content.replace(CALL, ''))) return 'keys';
    const points = parseExpectedKeys(text, table);
    const isIntegers = table.dimensions.every(({ type }) => type === 'integer');
    const numberCount = content.match(/\d+/g)?.length ?? 0;
    // Values repeat, and keys do not.
    if (isIntegers && numberCount > points.length * table.dimensions.length) return 'values';
    const isConsecutive = points.every(([key], index) => key === Number(points[0][0]) + index);
    const knownCount = points.filter((point) => table.byPoint.has(getPointId(point))).length;
    const isKeys = knownCount >= points.length * MIN_KNOWN_KEY_RATIO;
    return isKeys || (isConsecutive && table.dimensions.length === 1) ? 'keys' : 'values';
  } catch (error) {
    if (error instanceof ExpectedTextError) return 'values';
    throw error;
  }
}
