// Decides which key each cell of a sheet belongs to. The keys are in columns of their own, or in the first row and
// column, or else implied by the cells' positions.
import { checkNumbers, isScalar, type Row } from './expected-rows.js';
import {
  type AddValue,
  expandBlock,
  getCellPoint,
  isBlank,
  readKey,
  throwLineError,
} from './expected-text.js';
import type { CoordinateType } from './key-shape.js';
import type { KeyTable } from './key-table.js';

const INTEGER = /^-?\d+(\.0*)?$/;
/** Such as `3.0` and `3E+00`. */
const FORMATTED_NUMBER = /^-?\d+(?=[.e])(?:\.\d*)?(?:e[-+]?\d+)?$/i;
const CALL = /^[\p{L}_$][\p{L}\d_$.#]*[([].*[)\]]$/u;
/** A call whose arguments are literals, unlike the header `fib(n)`. */
const LITERAL_ARGUMENT = /[([]\s*(-?\d|["']|true\b|false\b)/i;

const isKeyCall = (cell = ''): boolean => CALL.test(cell) && LITERAL_ARGUMENT.test(cell);
const getWidth = (rows: Row[]): number => rows.reduce((max, { cells }) => Math.max(max, cells.length), 0);
const getColumn = (rows: Row[], column: number): string[] => rows.map(({ cells }) => cells[column] ?? '');

/** Whether `cells` count up or down by 1, as indexes do. */
function isIndexSequence(cells: string[]): boolean {
  const step = cells.length > 1 ? Number(cells[1]) - Number(cells[0]) : 1;
  return (
    Math.abs(step) === 1 &&
    cells.every((cell, index) => INTEGER.test(cell) && Number(cell) === Number(cells[0]) + index * step)
  );
}

export function readSheet(allRows: Row[], table: KeyTable, addValue: AddValue): void {
  // Titles and a header precede the first row that has a number.
  const start = allRows.findIndex(({ cells }) => cells.some((cell) => isScalar(cell) || isKeyCall(cell)));
  const hasText = (row: Row): boolean => !row.cells.every(isBlank);
  const headerIndex = allRows.slice(0, Math.max(0, start)).findLastIndex(hasText);
  const header = allRows[headerIndex]?.cells ?? [];
  const body = allRows.slice(headerIndex + 1);
  // An empty row after a title is spacing. Anywhere else it is a row with no values to check.
  const rows = body.slice(
    headerIndex < 0
      ? 0
      : Math.max(
          0,
          body.findIndex(({ cells }) => cells.length > 0),
        ),
  );
  const filledRows = rows.filter(hasText);
  if (filledRows.length === 0) return;
  const { length } = table.dimensions;
  if (start < 0 && filledRows.length === 1 && filledRows[0].cells.length === length + 1)
    throwLineError(filledRows[0].line, 'there are no values below this header');
  if (length === 2 && hasIndexHeaders(filledRows)) readIndexedGrid(filledRows, addValue);
  else if (length === 1 && hasKeyRow(filledRows)) readRecords(transpose(filledRows), [], table, addValue);
  else if (hasKeyColumns(filledRows, header, table)) readRecords(filledRows, header, table, addValue);
  else readByPosition(rows, table, addValue);
}

/** Whether the first row and the first column hold indexes. Unlike a table of ascending values, it has no corner number. */
function hasIndexHeaders([{ cells: top }, ...body]: Row[]): boolean {
  const columns = isScalar(top[0]) ? top : top.slice(1);
  return (
    body.length > 0 &&
    /^[01]$/.test(columns[0]) &&
    isIndexSequence(columns) &&
    isIndexSequence(getColumn(body, 0)) &&
    getWidth(body) === columns.length + 1
  );
}

function readIndexedGrid([{ cells: top }, ...body]: Row[], addValue: AddValue): void {
  const columns = isScalar(top[0]) ? top : top.slice(1);
  checkNumbers(body);
  for (const { cells, line } of body) {
    for (const [column, cell] of cells.slice(1).entries())
      if (!isBlank(cell)) addValue([Number(cells[0]), Number(columns[column])], cell, line);
  }
}

/** Whether a row of keys is above a row of values. Each may start with a label. */
function hasKeyRow(rows: Row[]): boolean {
  const keys = rows[0].cells.slice(isScalar(rows[0].cells[0]) ? 0 : 1);
  return rows.length === 2 && keys.length > 2 && isIndexSequence(keys);
}

function transpose([keys, values]: Row[]): Row[] {
  return keys.cells.flatMap((key, column) =>
    isScalar(key) ? { cells: [key, values.cells[column] ?? ''], line: values.line } : [],
  );
}

/** Whether each row is one key and its value. Throws if the rows could equally be a table of values. */
function hasKeyColumns(rows: Row[], header: string[], { dimensions }: KeyTable): boolean {
  const width = getWidth(rows);
  if (rows[0].cells.some(isKeyCall)) return true;
  const namesKeys = dimensions.every(({ name }) => findColumn(header, name) >= 0);
  if (width <= dimensions.length) {
    if (namesKeys || header.length === dimensions.length + 1)
      throwLineError(rows[0].line, 'the column of values is empty');
    return false;
  }
  if (dimensions.length > 2 || dimensions.some(({ type }) => type === 'string' || type === 'other'))
    return true;
  if (namesKeys) return true;
  if (dimensions.length === 1) {
    const hasIndexColumn = rows.length > 2 && isIndexSequence(getColumn(rows, 0));
    return header.length > 1 || hasIndexColumn || (width === 2 && rows.length > 1);
  }
  const keys = rows.map(({ cells }) => cells.slice(0, 2).join());
  if (width !== 3 || new Set(keys).size < keys.length || !rows.every(({ cells }) => INTEGER.test(cells[0])))
    return false;
  const [lastRow, lastColumn] = dimensions.map(({ type, values }) =>
    type === 'boolean' ? 1 : Number(values.at(-1)),
  );
  if (header.length === 3 || rows.length > lastRow + 2) return true;
  if (lastColumn <= 2) return false;
  return throwLineError(
    rows[0].line,
    'three columns may be a table of values, or keys with their values. Paste a table as nested lists, or add a header such as "i j value" above keys',
  );
}

function findColumn(header: string[], name: string): number {
  return header.findIndex((title) => title.toLowerCase() === name.toLowerCase());
}

/** Returns the indexes of the key columns and of the value column. */
function chooseColumns(rows: Row[], header: string[], { dimensions }: KeyTable): [number[], number] {
  const width = getWidth(rows);
  const filledColumns = [...Array(width).keys()].filter((column) => getColumn(rows, column).some(Boolean));
  // pandas prints no title above its index, and an empty one in a file.
  const titles = [...Array(Math.max(0, header.length > 1 ? width - header.length : 0)).fill(''), ...header];
  const isIndex = titles[0] === '' && filledColumns.length > dimensions.length + 1 && filledColumns[0] === 0;
  const columns = filledColumns.slice(isIndex ? 1 : 0);
  const callColumn = rows[0].cells.findIndex(isKeyCall);
  const namedColumns = dimensions.map(({ name }) => findColumn(titles, name));
  const resultColumn = titles.findIndex((title) => CALL.test(title));
  const leadingColumns = columns.filter((column) => column !== resultColumn).slice(0, dimensions.length);
  const keyColumns =
    callColumn >= 0 ? [callColumn] : namedColumns.includes(-1) ? leadingColumns : namedColumns;
  const candidates = columns.filter((column) => !keyColumns.includes(column));
  const numeric = candidates.filter((column) => getColumn(rows, column).some(isScalar));
  const valueColumns = numeric.length > 0 ? numeric : candidates;
  if (valueColumns.length !== 1) {
    const keyCount = keyColumns.length === 1 ? 'one column' : `${keyColumns.length} columns`;
    throwLineError(
      rows[0].line,
      `expected ${keyCount} for the key and one for the value; got ${columns.length} columns`,
    );
  }
  return [keyColumns, valueColumns[0]];
}

function readRecords(allRows: Row[], header: string[], table: KeyTable, addValue: AddValue): void {
  // A printed table may repeat its header.
  const rows = allRows.filter(({ cells }) => String(cells) !== String(header));
  const [keyColumns, valueColumn] = chooseColumns(rows, header, table);
  checkNumbers(rows.map(({ cells, line }) => ({ cells: [cells[valueColumn] ?? ''], line })));
  for (const { cells, line } of rows) {
    if (keyColumns.some((column) => !cells[column])) throwLineError(line, 'a cell of the key is empty');
    const parts = keyColumns.map((column, index) =>
      formatKeyPart(cells[column] ?? '', table.dimensions[index].type),
    );
    const [point] = expandBlock(readKey(parts.join(', '), table, line), line, 1);
    if (!isBlank(cells[valueColumn] ?? '')) addValue(point, cells[valueColumn], line);
  }
}

function formatKeyPart(cell: string, type: CoordinateType): string {
  if (isKeyCall(cell)) return cell;
  return type === 'string'
    ? JSON.stringify(cell)
    : cell.replace(FORMATTED_NUMBER, (number) => String(Number(number)));
}

function readByPosition(rows: Row[], table: KeyTable, addValue: AddValue): void {
  const { length } = table.dimensions;
  if (length > 2) {
    throwLineError(
      rows[0].line,
      `rows cannot hold keys of ${length} parts. Paste nested lists, or each key, "=" and its value`,
    );
  }
  checkNumbers(rows);
  let count = 0;
  for (const [row, { cells, line }] of rows.entries()) {
    for (const [column, cell] of (cells.length > 0 ? cells : ['']).entries()) {
      const point = getCellPoint(length === 1 ? [count++] : [row, column], table, line);
      if (!isBlank(cell)) addValue(point, cell, line);
    }
  }
}
