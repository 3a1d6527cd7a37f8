import { formatExcerpt, TraceFileError } from '../files/file-error.js';
import { findSizeColumns, inferKeyColumnFromHeader, normalizeName } from './column-names.js';
import type { Layout } from './layout.js';

const MAX_LISTED_COLUMNS = 30;

export function getColumnNames({ header, width }: Layout): string[] {
  return Array.from({ length: width }, (_, index) => header?.[index] || String(index));
}

/** Returns the index of the key column if it is unambiguous. */
export function inferKeyColumn({ header, width, keyColumn }: Layout): number | undefined {
  return keyColumn ?? (width === 1 ? 0 : header && inferKeyColumnFromHeader(header));
}

export function isSize(cell: string): boolean {
  return /^\d{1,18}(\.\d+)?(e[+-]?\d\d?)?$/i.test(cell);
}

/** Returns the index of the only numeric column that is named as a size. */
export function inferSizeColumn({ header = [], sample, width }: Layout): number | undefined {
  const found = findSizeColumns(header).filter((column) => {
    const cells = sample.map((row) => row[column]).filter((cell) => cell && cell !== '-');
    return (cells.length > 0 || sample.length === 0) && cells.every(isSize);
  });
  return found.length === 1 && width > 1 ? found[0] : undefined;
}

export function createSizeColumnError(layout: Layout): TraceFileError {
  return createColumnError(layout, 'sizeColumn', 'The size column is ambiguous.');
}

/** Returns the index of the key column. If it is missing or ambiguous, the error lists the columns. */
export function resolveKeyColumn(layout: Layout, column: string | number | undefined): number {
  if (column !== undefined) return findColumn(layout, column, 'column');
  const inferred = inferKeyColumn(layout);
  if (inferred !== undefined) return inferred;
  const otherwise = layout.header && layout.mayHaveHeader ? '' : ' If each line is one key, set wholeLine.';
  throw createColumnError(layout, 'column', 'The key column is ambiguous.', otherwise);
}

export function findColumn(layout: Layout, column: string | number, option: string): number {
  if (typeof column === 'number') {
    if (column < layout.width) return column;
    throw createColumnError(layout, option, `There is no column ${column}; indexes start at 0.`);
  }
  const names = getColumnNames(layout);
  const matching = (test: (name: string) => boolean): number[] =>
    [...names.keys()].filter((index) => test(names[index]));
  let found = matching((name) => name === column);
  if (found.length === 0) found = matching((name) => normalizeName(name) === normalizeName(column));
  if (found.length === 1) return found[0];
  if (found.length === 0)
    throw createColumnError(layout, option, `No column is named ${formatExcerpt(column)}.`);
  throw createColumnError(
    layout,
    option,
    `Columns ${found.join(' and ')} are each named ${formatExcerpt(column)}.`,
  );
}

function createColumnError(layout: Layout, option: string, cause: string, advice = ''): TraceFileError {
  const columns = getColumnNames(layout);
  const choices = columns
    .slice(0, MAX_LISTED_COLUMNS)
    .map((name, index) =>
      layout.header
        ? `${formatExcerpt(name)} (${index})`
        : `${index} (${formatExcerpt(layout.sample[0]?.[index] ?? '')}, …)`,
    );
  if (columns.length > MAX_LISTED_COLUMNS) choices.push('…');
  return new TraceFileError(`${cause} Set ${option} to one of: ${choices.join(', ')}.${advice}`, { columns });
}
