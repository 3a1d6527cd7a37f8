// Splits a table from a spreadsheet, pandas, Markdown or a loop of print statements into cells.
import Papa from 'papaparse';
import { isBlank, LOCALIZED_NUMBER, throwLineError } from './expected-text.js';

export interface Row {
  cells: string[];
  line: number;
}

const SEPARATORS = ['\t', ';', '|', ','];
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?n?$/i;
const KEYWORD = /^([-+]?inf(inity)?|nan|true|false)$/i;
const HEADER_RULE = /^[\s|:+]*--[-\s|:+]*$/;
/** A delimiter in a quoted cell or between the arguments of a call separates no cells. */
const ENCLOSED = /"[^"]*"|\([^()]*\)/g;

/** A number or a boolean, as any language prints it. */
export function isScalar(cell: string): boolean {
  return NUMBER.test(cell) || LOCALIZED_NUMBER.test(cell) || KEYWORD.test(cell);
}

function splitCells(content: string): string[] {
  const text = content.replace(/^\s*\|/, '');
  const unquoted = text.replace(ENCLOSED, '');
  const delimiter = SEPARATORS.find((separator) => unquoted.includes(separator));
  if (delimiter === undefined) return (text.match(/"[^"]*"|(?:\([^()]*\)|\S)+/g) ?? []).map(removeQuotes);
  return Papa.parse<string[]>(text, { delimiter }).data[0].map((cell) => removeQuotes(cell.trim()));
}

function removeQuotes(cell: string): string {
  return cell.replace(/^"(.*)"$/, '$1');
}

export function parseRows(lines: [string, number][]): Row[] {
  return lines
    .filter(([content]) => !HEADER_RULE.test(content))
    .map(([content, line]) => {
      const cells = splitCells(content);
      return { cells: cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1), line };
    });
}

/** Throws if some of the values in `rows` are numbers and others are text, such as a note. */
export function checkNumbers(rows: Row[]): void {
  if (!rows.some(({ cells }) => cells.some((cell) => NUMBER.test(cell)))) return;
  for (const { cells, line } of rows) {
    const invalidCell = cells.find((cell) => !isScalar(cell) && !isBlank(cell));
    if (invalidCell === undefined) continue;
    const advice = /^[-\d][\d\s.,']*$/.test(invalidCell)
      ? 'Use a number literal, such as 1234.5'
      : 'Remove it, or write ? for a cell that is not to be checked';
    throwLineError(line, `"${invalidCell.slice(0, 24)}" is not a number, but other cells are. ${advice}`);
  }
}
