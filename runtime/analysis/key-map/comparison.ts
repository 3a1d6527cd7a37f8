import type { Preview } from '../../protocol/events.js';
import { type Cell, getInputs } from './cell.js';
import { LOCALIZED_NUMBER } from './expected-text.js';
import type { ExpectedValue } from './expected-values.js';
import type { KeyMap } from './key-map.js';
import { getPointId, type Point } from './key-shape.js';
import type { KeyTable } from './key-table.js';

/** The relative tolerance for floating-point values, whose rounding depends on the order of summation. */
const TOLERANCE = 1e-9;

export interface KeyComparison {
  /** Keys that were expected but never requested. */
  missing: Point[];
  /** Keys that were requested or stored but not expected, starting with those that do not fit the table. */
  extra: Cell[];
}

export function compareKeys(
  map: KeyMap,
  table: KeyTable,
  expected: Point[],
  position: number,
): KeyComparison {
  const isSeen = (cell: Cell | undefined): boolean => !!cell && map.getStatus(cell, position) !== 'never';
  const ids = new Set(expected.map(getPointId));
  const extra = table.others.filter(isSeen);
  for (const [id, cell] of table.byPoint) if (!ids.has(id) && isSeen(cell)) extra.push(cell);
  return { missing: expected.filter((point) => !isSeen(table.byPoint.get(getPointId(point)))), extra };
}

export interface ValueComparison {
  correctCount: number;
  /** Maps each mismatched cell to its expected value, in computation order. */
  mismatches: Map<Cell, string>;
  /** The number of expected keys that have no value. A memoized function skips many cells of a full table. */
  absentCount: number;
  /** The number of values whose preview is truncated or missing, or whose expected value is rounded. */
  uncertainCount: number;
  /** The origin of the error: the first mismatched cell that has no mismatched input. */
  firstMismatch: FirstMismatch | undefined;
}

export interface FirstMismatch {
  cell: Cell;
  inputCount: number;
  /** The number of inputs that no expected value confirms. A cell with none is preferred. */
  uncheckedCount: number;
  /** Whether every input is known. */
  isComplete: boolean;
}

export function compareValues(
  map: KeyMap,
  table: KeyTable,
  expected: ExpectedValue[],
  position: number,
): ValueComparison {
  const correctCells = new Set<Cell>();
  const unsortedMismatches: { cell: Cell; text: string; position: number }[] = [];
  let absentCount = 0;
  for (const { point, text } of expected) {
    const cell = table.byPoint.get(getPointId(point));
    const result = cell && map.getResult(cell, position);
    const isMatch = result && isExpected(result.value, text);
    if (!cell || !result) absentCount++;
    else if (isMatch === true) correctCells.add(cell);
    else if (isMatch === false) unsortedMismatches.push({ cell, text, position: result.position });
  }
  const mismatches = new Map(
    unsortedMismatches.sort((a, b) => a.position - b.position).map(({ cell, text }) => [cell, text]),
  );

  let firstMismatch: FirstMismatch | undefined;
  for (const cell of mismatches.keys()) {
    const run = map.getResult(cell, position)?.run;
    const inputs = run ? getInputs(run, position) : [];
    if (inputs.some((input) => mismatches.has(input))) continue;
    const uncheckedCount = inputs.filter((input) => !correctCells.has(input)).length;
    const found = { cell, inputCount: inputs.length, uncheckedCount, isComplete: run?.isComplete ?? false };
    if (found.isComplete && uncheckedCount === 0) {
      firstMismatch = found;
      break;
    }
    firstMismatch ??= found;
  }
  return {
    correctCount: correctCells.size,
    mismatches,
    absentCount,
    uncertainCount: expected.length - correctCells.size - mismatches.size - absentCount,
    firstMismatch,
  };
}

/** Returns undefined if the preview is missing or too truncated to compare. */
export function isExpected(value: Preview | undefined, text: string): boolean | undefined {
  if (value === undefined) return undefined;
  const preview = String(value);
  const integer = /^(-?\d+)(?:n|\.0*)?$/.exec(text)?.[1];
  if (integer !== undefined && (Number.isInteger(value) || /^-?\d+n?$/.test(preview))) {
    return BigInt(integer) === BigInt(typeof value === 'number' ? value : preview.replace('n', ''));
  }
  if (/^-?\d+n$/.test(preview) && LOCALIZED_NUMBER.test(text))
    return listNumberReadings(text).includes(preview.slice(0, -1));
  if (typeof value === 'number') {
    const matches = listNumberReadings(text).map((reading) => matchesNumber(value, reading));
    return matches.includes(true) || (matches.includes(undefined) ? undefined : false);
  }
  if (preview === text || preview === JSON.stringify(text)) return true;
  const isPartial = /…|\[Circular\]|\b(Array|Map|Set)\(\d+\)/.test(preview);
  return isPartial ? undefined : normalizeSyntax(preview) === normalizeSyntax(text);
}

/** The locale of `text` is unknown, so `1.597` is expected to be either 1597 or 1.597. */
function listNumberReadings(text: string): string[] {
  if (!LOCALIZED_NUMBER.test(text)) return [text];
  const withDecimalPoint = text.replace(/[^-\d.](?=\d{3}\b)/g, '');
  const withDecimalComma = text.replace(/[^-\d,](?=\d{3}\b)/g, '').replace(',', '.');
  return [withDecimalPoint, withDecimalComma];
}

/** Returns undefined if `text` may be `value` rounded for display, as a spreadsheet's `1.26E+10` or `0.333` is. */
function matchesNumber(value: number, text: string): boolean | undefined {
  const error = Math.abs(value - Number(text));
  if (value === Number(text) || error <= TOLERANCE * Math.abs(value)) return true;
  const [, decimals, exponent = '0'] = /\.(\d+)(?:e([-+]?\d+))?$/i.exec(text) ?? [];
  return decimals && error <= 10 ** (Number(exponent) - decimals.length) / 2 ? undefined : false;
}

/** Removes the whitespace between tokens and the quotes around property names. */
function normalizeSyntax(text: string): string {
  return text.replace(/"([\w$]+)"(?=\s*:)|("(?:[^"\\]|\\.)*")|\s+/g, '$1$2');
}
