// Detects delimited tables (CSV, TSV) and lists with one key per line, and locates their header and data.
import { formatExcerpt } from '../../files/file-error.js';
import { isKeyName, isKnownName, matchesColumn } from '../column-names.js';
import {
  type AccessLogOptions,
  type FormatDetector,
  isSkipped,
  type Layout,
  type LogStart,
  SAMPLE_LINES,
} from '../layout.js';
import { countLeadingComments, describeSkippedLines } from '../preamble.js';
import { findMode, isNumeric, isQuoted, splitLine, unquote } from './cells.js';
import { DelimitedReader, type Table } from './delimited-reader.js';

interface Row {
  cells: string[];
  /** Its index in the block's lines. */
  lineIndex: number;
}

const MAX_TITLE_LINES = 20;

/** The comma is last, because tables with other delimiters often contain decimal commas. */
const DELIMITERS = ['\t', ';', ','];
/** A `|` is usually part of a key, so it is a delimiter only with a header or the `column` option. */
const BAR = '|';
/** Excel's `sep=` delimiter declaration. */
const SEPARATOR_LINE = /^"?sep=([^"])"?[\s,;]*$/i;
/** For a single-column table. No line contains it, because a file with a NUL byte is rejected. */
const NO_DELIMITER = '\0';

const isUrl = (cell: string): boolean => /^(\/|https?:\/\/)/.test(cell);
const countFilledCells = (row: Row): number => row.cells.filter((cell) => cell !== '').length;

/**
 * Returns the indexes of the first non-blank lines, and the delimiter if the file or `options` declares one.
 */
function getContentLines(
  lines: string[],
  options: AccessLogOptions,
): { content: number[]; declared?: string } {
  const content = [...lines.keys()]
    .filter((lineIndex) => !isSkipped(lines[lineIndex].trim()))
    .slice(0, SAMPLE_LINES);
  const declared = options.wholeLine ? undefined : SEPARATOR_LINE.exec(lines[content[0]] ?? '')?.[1];
  return { content: content.slice(declared ? 1 : 0), declared: options.delimiter ?? declared };
}

export const detectDelimitedTable: FormatDetector = ({ block: { lines } }, options) => {
  const { content, declared } = getContentLines(lines, options);
  const tables = (declared ? [declared] : [...DELIMITERS, BAR]).map((delimiter) => ({
    delimiter,
    rows: content
      .map((lineIndex) => ({ lineIndex, cells: splitLine(lines[lineIndex], delimiter) }))
      .filter((row) => countFilledCells(row) > 0),
  }));
  for (const { delimiter, rows } of tables) {
    const header = options.header === false ? undefined : findNamedHeader(rows, options.column);
    if (header) return createTableLayout(delimiter, rows, header, true);
  }
  for (const { delimiter, rows } of tables) {
    if (delimiter === BAR && !declared && !options.column) continue;
    const body = dropComments(rows, lines);
    const first = findFirstFullRow(body);
    if (!first) continue;
    const isHeader = options.header ?? looksLikeHeader(first, body);
    // With no familiar header to mark where the data starts, the lines above it might be data too.
    const skipped = rows.filter(
      (row) => row.lineIndex < first.lineIndex || (row === first && isHeader && !options.header),
    );
    const warning = describeSkippedLines(skipped.map((row) => lines[row.lineIndex]));
    return { ...createTableLayout(delimiter, body, first, isHeader), warning };
  }
  return undefined;
};

/** Removes the leading comments, except a last one that is the table's header. */
function dropComments(rows: Row[], lines: string[]): Row[] {
  const commentCount = countLeadingComments(rows.map((row) => lines[row.lineIndex].trim()));
  const isHeader = commentCount > 0 && looksLikeHeader(rows[commentCount - 1], rows);
  return rows.slice(isHeader ? commentCount - 1 : commentCount);
}

function createLayout(format: string, table: Table, sample: string[][]): Layout {
  const { header, width } = table;
  return {
    format,
    header,
    width,
    sample,
    mayHaveHeader: true,
    open: (sink, [key]) => new DelimitedReader(table, key, sink),
  };
}

function createTableLayout(delimiter: string, rows: Row[], first: Row, isHeader: boolean): Layout {
  // A number above a table with no header is a short row, not a title.
  const isData = (row: Row): boolean =>
    row === first || (row.cells.length === 1 && /^\d+$/.test(row.cells[0]));
  const skip = isHeader ? first.lineIndex + 1 : (rows.find(isData) as Row).lineIndex;
  const sample = rows.filter((row) => row.lineIndex >= skip).map((row) => row.cells);
  // A trailing delimiter on every line does not add a column.
  let width = first.cells.length;
  const isUnused = (index: number): boolean => !first.cells[index] && sample.every((cells) => !cells[index]);
  while (width > 1 && isUnused(width - 1)) width--;
  const header = isHeader ? first.cells.slice(0, width) : undefined;
  if (header) header[0] = header[0].replace(/^#\s*(?=\S)/, '');
  return createLayout('a table', { delimiter, quoted: true, header, skip, width }, sample);
}

/** Returns the first row with known column names, provided that the rows above it could be a title. */
function findNamedHeader(rows: Row[], column: string | number | undefined): Row | undefined {
  for (const [index, row] of rows.slice(0, MAX_TITLE_LINES).entries()) {
    const { cells } = row;
    if (cells.length < 2) continue;
    const below = rows.slice(index + 1);
    const fitting = below.filter(
      (other) => other.cells.length >= countFilledCells(row) && other.cells.length > 1,
    );
    if (fitting.length < below.length / 2) continue;
    if (cells.some((cell) => matchesColumn(cell, column))) return row;
    const names = cells.filter(
      (cell, lineIndex) =>
        isKnownName(cell) && below.filter((other) => other.cells[lineIndex] === cell).length < 2,
    );
    const isWidest =
      fitting.filter((other) => countFilledCells(other) > cells.length).length <= fitting.length / 2;
    if (names.length === 0 || cells.some(isNumeric) || !isWidest) continue;
    // In `user,GET` above `/a,GET`, the repeated second cell shows that the row is data.
    const isRepeated = (cell: string, lineIndex: number): boolean =>
      cell !== '' &&
      below.filter((other) => other.cells[lineIndex] === cell && other.cells[0] !== cells[0]).length > 1;
    if (names.length === 1 && !isKeyName(names[0]) && cells.some(isRepeated)) continue;
    const above = rows.slice(0, index);
    if (
      names.length > 1 ||
      above.every((other) => countFilledCells(other) < Math.max(2, countFilledCells(row)))
    )
      return row;
  }
  return undefined;
}

/** Returns the row from which nearly all rows have the same number of cells, at least two. */
function findFirstFullRow(rows: Row[]): Row | undefined {
  const width = findMode(rows.map((row) => row.cells.length));
  const matchCount = rows.filter((row) => row.cells.length === width).length;
  if (width < 2 || matchCount <= rows.length / 2) return undefined;
  const isPadded = rows.every((row) => countFilledCells(row) === 1);
  const first = rows.findIndex((row) => row.cells.length >= width && (isPadded || countFilledCells(row) > 1));
  if (first < 0 || first > MAX_TITLE_LINES || matchCount < (rows.length - first) * 0.8) return undefined;
  return rows[first];
}

/** A row with no known names is a header if it has text above a numeric column. */
function looksLikeHeader(first: Row, rows: Row[]): boolean {
  const below = rows.filter(
    (row) => row.lineIndex > first.lineIndex && row.cells.length >= first.cells.length,
  );
  if (below.length === 0 || first.cells.some(isNumeric)) return false;
  return first.cells.some(
    (cell, lineIndex) => cell !== '' && below.every((row) => isNumeric(row.cells[lineIndex])),
  );
}

/** Returns the index in `texts` of a single column's header, or -1. */
function findSingleColumnHeader(texts: string[]): number {
  // Further down, a line that reads "key" is a key, unless only a title is above it.
  const index = texts.slice(0, MAX_TITLE_LINES).findIndex((text) => !text.includes(' ') || isKeyName(text));
  if (index < 0) return -1;
  const below = texts.slice(index + 1);
  const isUniform = below.every(isNumeric) || below.every(isUrl);
  const isName = isKeyName(texts[index]) || (isKnownName(texts[index]) && isUniform);
  return isName && !below.includes(texts[index]) ? index : -1;
}

/** Counts the leading lines that are not numbers, if all the remaining lines are; otherwise returns 0. */
function countLinesAboveNumbers(texts: string[]): number {
  const index = texts.slice(0, MAX_TITLE_LINES).findIndex(isNumeric);
  return index > 0 && texts.length > index + 1 && texts.slice(index).every(isNumeric) ? index : 0;
}

export function createKeyListLayout({ block: { lines } }: LogStart, options: AccessLogOptions): Layout {
  const { column, header, wholeLine } = options;
  const allRows = getContentLines(lines, options)
    .content.map((lineIndex) => ({ lineIndex, cells: [lines[lineIndex].trim()] }))
    .filter((row) => wholeLine || row.cells[0] !== '""');
  const allTexts = allRows.map((row) => unquote(row.cells[0]));
  const commentCount = wholeLine ? 0 : countLeadingComments(allTexts);
  // Phrases above numbers are a title only if a blank line follows them. Otherwise they are keys.
  const textCount = wholeLine ? 0 : countLinesAboveNumbers(allTexts);
  const hasTitle =
    textCount > 0 &&
    allRows[textCount].lineIndex > allRows[textCount - 1].lineIndex + 1 &&
    allRows[textCount + 1].lineIndex === allRows[textCount].lineIndex + 1 &&
    allTexts
      .slice(0, textCount)
      .every((text, index) => text.includes(' ') && allTexts.indexOf(text) === index);
  const preambleLength = hasTitle && header === undefined ? textCount : commentCount;
  const rows = allRows.slice(preambleLength);
  const texts = rows.map((row) => row.cells[0]);
  // A spreadsheet quotes every cell, or only those that need it. Other quotes are part of the keys.
  const inQuotes = texts.filter(isQuoted);
  const isCsv = inQuotes.length === texts.length || inQuotes.every((text) => /[,;\t"]/.test(unquote(text)));
  const names = texts.slice(0, MAX_TITLE_LINES).map(unquote);
  let headerIndex = names.findIndex((name) => matchesColumn(name, column));
  if (headerIndex < 0 && !wholeLine) headerIndex = findSingleColumnHeader(texts.map(unquote));
  if (header === false || rows.length === 0) headerIndex = -1;
  else if (header && headerIndex < 0) headerIndex = 0;
  const quoted = !wholeLine && (isCsv || headerIndex >= 0);
  const table = {
    delimiter: quoted && headerIndex >= 0 ? NO_DELIMITER : undefined,
    quoted,
    header: headerIndex < 0 ? undefined : [names[headerIndex]],
    skip: headerIndex < 0 ? (rows[0]?.lineIndex ?? 0) : rows[headerIndex].lineIndex + 1,
    width: 1,
  };
  const sample = texts.slice(headerIndex + 1).map((text) => [quoted ? unquote(text) : text]);
  const isCertainHeader =
    header || isKeyName(names[headerIndex] ?? '') || !sample.every(([key]) => isNumeric(key));
  const skippedCount =
    preambleLength + Math.max(0, headerIndex + (isCertainHeader || column !== undefined ? 0 : 1));
  const warning =
    headerIndex < 0 && header === undefined && textCount > preambleLength
      ? `Read ${formatExcerpt(allTexts[preambleLength])} as a key, although the lines below it are numbers. If it is a header, use the header option.`
      : describeSkippedLines(allTexts.slice(0, skippedCount));
  return { ...createLayout('one key per line', table, sample), warning };
}
