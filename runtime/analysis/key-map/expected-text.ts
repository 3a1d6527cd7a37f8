// Shared by the parsers of expected keys and values: limits, errors, and the syntax of one key.
import { type Coordinate, getCoordinateLabel, type Point } from './key-shape.js';
import type { Dimension, KeyTable } from './key-table.js';

export const MAX_EXPECTED_COUNT = 100_000;
const MAX_TEXT_LENGTH = 2_000_000;

/** The message gives the line number and the problem. */
export class ExpectedTextError extends Error {}

export type AddValue = (point: Point, text: string, line: number) => void;

export type Range = [from: number, to: number];

export const QUOTED = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const COMMENT = new RegExp(String.raw`(${QUOTED})|(?:^|\s)(?:#|//).*`, 'g');
/** Such as `#DIV/0!`, which would otherwise start a comment and shift the cells after it. */
const SPREADSHEET_ERROR = /#(?:N\/A\b|(?:DIV\/0|VALUE|REF|NUM|NULL)!|NAME\?)/g;
/** A number with digit groups or a decimal comma, such as `1,597`, `1.597`, `1 597` and `0,25`. */
export const LOCALIZED_NUMBER = /^-?(?:\d{1,3}(?:[,.'\u2019\s]\d{3})+(?:[,.]\d+)?|\d+,\d+)$/;
const WORD = new RegExp(String.raw`${QUOTED}|[^\s,|;:()[\]]+`, 'g');
const CALL_OR_ARRAY = /^[\p{L}_$][\p{L}\d_$.#]*(?=[([])/u;
const INTEGERS = /^(-?\d+)n?(?:\.{2,3}(-?\d+)n?)?$/;

export function throwLineError(line: number, problem: string): never {
  throw new ExpectedTextError(`Line ${line}: ${problem}.`);
}

/** Whether `cell` is a placeholder for a cell with no expected value. */
export function isBlank(cell: string): boolean {
  return /^(|[?_.·-]|None|null|undefined|NA|[nN]\/[aA])$/.test(cell);
}

/** Checks the length of `text` and removes Markdown code fences and Excel's `sep=` line, preserving line numbers. */
export function stripCodeFences(text: string): string {
  if (text.length > MAX_TEXT_LENGTH)
    throw new ExpectedTextError('The text is over 2 MB. Use ranges: 0..999.');
  return text.replace(/^\uFEFF/, '').replace(/^ *```.*|^"?sep=."?$/gm, '');
}

/**
 * Returns each non-empty line, without its comment, and its line number.
 *
 * @param areRows If true, a line of only tabs is kept as a row of empty cells.
 */
export function splitLines(text: string, areRows = false): [string, number][] {
  return stripCodeFences(text)
    .split(/\r\n?|\n/)
    .map((line, index): [string, number] => [
      line.replace(SPREADSHEET_ERROR, '?').replace(COMMENT, '$1'),
      index + 1,
    ])
    .filter(([line]) => line.trim() !== '' || (areRows && line.includes('\t')));
}

export function parseRange(from: string, to: string, line: number): Range {
  const ends = [Number(from), Number(to)];
  if (!ends.every(Number.isSafeInteger)) throwLineError(line, 'an integer is too large for the map');
  return [Math.min(...ends), Math.max(...ends)];
}

/** Every point of a block, which has a range or a label for each dimension. */
export function expandBlock(block: (Range | string)[], line: number, budget: number): Point[] {
  const getLength = (side: Range | string): number => (typeof side === 'string' ? 1 : side[1] - side[0] + 1);
  if (block.reduce((count, side) => count * getLength(side), 1) > budget) {
    throwLineError(line, `the input expands to more than ${MAX_EXPECTED_COUNT.toLocaleString('en-US')} keys`);
  }
  let points: Point[] = [[]];
  for (const side of block) {
    const values = Array.from({ length: getLength(side) }, (_, index) =>
      typeof side === 'string' ? side : side[0] + index,
    );
    points = points.flatMap((point) => values.map((value) => [...point, value]));
  }
  return points;
}

/** Converts a single- or double-quoted string to the double-quoted form that the panel shows. */
export function toDoubleQuoted(quoted: string): string {
  const inner = quoted.slice(1, -1);
  return quoted[0] === '"'
    ? quoted
    : `"${inner.replace(/\\'|\\.|"/g, (found) => ({ "\\'": "'", '"': '\\"' })[found] ?? found)}"`;
}

/** Reads `f(3, true)`, `dp[3][1]`, `3, "ab"` or `"3,4"`, with or without the arguments that never vary. */
export function readKey(text: string, table: KeyTable, line: number): (Range | string)[] {
  const { dimensions, coordinateCount } = table;
  const bare = text.trim().replace(CALL_OR_ARRAY, '');
  const isOneString = dimensions.length === 1 && dimensions[0].type === 'string';
  let tokens: string[] = bare.match(WORD) ?? [];
  // A joined key, such as "3-4", or a property of an object of values.
  if (tokens.length === 1 && /^["']/.test(tokens[0]) && !isOneString) {
    tokens =
      tokens[0]
        .slice(1, -1)
        .replace(/(?<=\w)[-_x/#](?=[-\w])/g, ',')
        .match(WORD) ?? [];
  }
  if (tokens.length === coordinateCount)
    tokens = dimensions.map(({ coordinateIndex }) => tokens[coordinateIndex]);
  if (tokens.length !== dimensions.length) {
    throwLineError(
      line,
      `this cache's keys differ in ${dimensions.length === 1 ? 'one part' : `${dimensions.length} parts`}; got ${tokens.length}`,
    );
  }
  return dimensions.map((dimension, index) => readCoordinate(tokens[index], dimension, line));
}

function readCoordinate(token: string, { name, type, values }: Dimension, line: number): Range | string {
  const throwInvalidCoordinate = (expected: string): never =>
    throwLineError(line, `${name} must be ${expected}; got ${token.slice(0, 24)}`);
  if (type === 'integer') {
    const [, from, to] = INTEGERS.exec(token) ?? throwInvalidCoordinate('an integer');
    return parseRange(from, to ?? from, line);
  }
  if (type === 'boolean') {
    if (/^(true|1)$/i.test(token)) return 'true';
    return /^(false|0)$/i.test(token) ? 'false' : throwInvalidCoordinate('true or false');
  }
  if (type === 'string') return /^["']/.test(token) ? toDoubleQuoted(token) : JSON.stringify(token);
  const matches = values.filter((value: Coordinate) => getCoordinateLabel(value) === token);
  return matches.length === 1 ? String(matches[0]) : throwInvalidCoordinate('written as the map shows it');
}

/** The point of a table's cell. A boolean counts as 0 and 1. */
export function getCellPoint(indexes: number[], table: KeyTable, line: number): Point {
  return table.dimensions.map(({ name, type }, index) => {
    if (type === 'integer') return indexes[index];
    if (type === 'boolean' && indexes[index] <= 1) return String(indexes[index] === 1);
    return throwLineError(
      line,
      `${name} cannot be derived from a table index. Write each key, "=" and its value`,
    );
  });
}
