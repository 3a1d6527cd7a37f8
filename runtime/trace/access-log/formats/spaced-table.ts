// Keys such as `New York` and `3 4` contain spaces. A space is a delimiter only if the file has a known
// header or a sequence column, or if an option requires it.
import { TraceFileError } from '../../files/file-error.js';
import { formatInteger } from '../../files/limits.js';
import { isKnownName, matchesColumn } from '../column-names.js';
import { createLineParser, type FormatDetector, getMatchRatio, withSample } from '../layout.js';
import { findMode, isNumeric, splitWords } from './cells.js';

const NUMBER = /^\d+(\.\d+)?$/;
/** A time of day with an optional date, or a Unix timestamp in seconds or finer units. */
const TIME = /\d:\d\d:\d\d|^1\d{9}(\d{3}){0,3}(\.\d+)?$/;
const DATE = /^\d{4}[-/]\d\d[-/]\d\d$/;
const MAX_TITLE_LINES = 20;
const MAX_COLUMNS = 1000;
const MAX_BLOCKS = 1 << 16;

/** Whether `cells` are row numbers or timestamps, which cannot be part of a key. */
function isSequenceColumn(cells: string[]): boolean {
  const distinct = new Set(cells).size;
  if (cells.every((cell) => TIME.test(cell))) {
    // Allow some inversions: a server logs a request when it ends, and the time of day wraps at midnight.
    return (
      distinct > 1 && getMatchRatio([...cells.keys()], (index) => cells[index] < cells[index - 1]) <= 0.2
    );
  }
  if (!cells.every((cell, index) => NUMBER.test(cell) && !(Number(cell) < Number(cells[index - 1]))))
    return false;
  return distinct === cells.length ? distinct >= 3 : distinct >= 10 && distinct > cells.length / 2;
}

function hasSequenceColumn(columns: string[][]): boolean {
  const sequenceColumns = columns.filter(isSequenceColumn);
  const others = columns.filter((cells) => !sequenceColumns.includes(cells) && !DATE.test(cells[0]));
  if (sequenceColumns.some((cells) => TIME.test(cells[0]))) return others.length > 0;
  // In `user 1`, `user 2`, the number is the key, not a row number.
  const repeats = (distinct: number): boolean => distinct > 1 && distinct < columns[0].length;
  return sequenceColumns.length > 0 && others.some((cells) => repeats(new Set(cells).size));
}

export const detectSpacedTable: FormatDetector = (start, { column, header: hasHeader, delimiter }) => {
  const all = start.content.map((line) => splitWords(line.replace(/^#\s*/, '')));
  const width = findMode(all.map((cells) => cells.length));
  const isNamed = (cells: string[]): boolean =>
    !cells.some(isNumeric) &&
    (cells.filter(isKnownName).length > 1 || cells.some((cell) => matchesColumn(cell, column)));
  const top = [...all.keys()].slice(0, MAX_TITLE_LINES).filter((index) => all[index].length === width);
  const first = top.find((index) => start.content[index][0] !== '#' || isNamed(all[index]));
  if (width < 2 || width > MAX_COLUMNS || first === undefined) return undefined;
  const rows = all.slice(first).filter((cells) => cells.length === width);
  const isForced = delimiter !== undefined || (typeof column === 'number' && column > 0);
  if (rows.length < (all.length - first) * (isForced ? 0.5 : 0.95)) return undefined;

  const [names] = rows;
  const below = rows.filter((cells) => cells.join() !== names.join());
  const columns = names.map((_, index) => below.map((cells) => cells[index]));
  const isNew = names.every((name, index) => !columns[index].includes(name));
  const looksLikeHeader =
    !names.some(isNumeric) && below.length > 0 && columns.some((cells) => cells.every(isNumeric));
  const isHeader = hasHeader ?? (isNew && (isNamed(names) || looksLikeHeader));
  const data = isHeader ? below : rows;
  const isTable =
    isForced ||
    (isHeader && isNamed(names)) ||
    hasSequenceColumn(names.map((_, index) => data.map((cells) => cells[index])));
  if (!isTable) return undefined;

  const isTimeColumn = (index: number): boolean =>
    data.every((cells) => TIME.test(cells[index]) || DATE.test(cells[index]));
  const untimed = [...names.keys()].filter((index) => !isTimeColumn(index));
  const firstLine = start.block.lines.findIndex((line) => line.trim() === start.content[first]) + 1;
  return withSample(start, {
    format: 'space-separated columns',
    header: isHeader ? names : undefined,
    mayHaveHeader: true,
    width,
    keyColumn: untimed.length === 1 ? untimed[0] : undefined,
    open: (sink) =>
      createLineParser(sink, (text, line) => {
        if (line < firstLine || (isHeader && text === start.content[first])) return true;
        const cells = splitWords(text);
        if (text[0] === '#' && (cells[0] === '#' || cells.length !== width)) return true;
        return cells.length === width && sink.row(cells);
      }),
  });
};

const RANGE = /^(\d{1,15})\s+([1-9]\d*)\s+0\s+(\d+)$/;

/** The trace format of the ARC paper: start block, block count, a zero, and the 0-based row number. */
export const detectBlockRanges: FormatDetector = (start, { column }) => {
  const isRange = (line: string, index: number): boolean => RANGE.exec(line)?.[3] === String(index);
  if (column !== undefined || start.content.length < 3 || !start.content.every(isRange)) return undefined;
  return withSample(start, {
    format: "ARC's block ranges",
    header: ['block'],
    width: 1,
    open: (sink) =>
      createLineParser(sink, (text, line) => {
        const range = RANGE.exec(text);
        if (!range) return false;
        const [first, blocks] = [Number(range[1]), Number(range[2])];
        if (blocks > MAX_BLOCKS) {
          throw new TraceFileError(`this range exceeds the limit of ${formatInteger(MAX_BLOCKS)} blocks.`, {
            line,
          });
        }
        for (let index = 0; index < blocks; index++) sink.row([String(first + index)]);
        return true;
      }),
  });
};
