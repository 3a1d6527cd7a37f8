import { formatExcerpt, TraceFileError } from '../../files/file-error.js';
import { formatInteger, LIMITS } from '../../files/limits.js';
import type { LineBlock } from '../../files/line-reader.js';
import { isSkipped, type RowReader, type RowSink } from '../layout.js';
import { splitRows, trimCell, unquote } from './cells.js';

export interface Table {
  /** Undefined for a list with one key per line. */
  delimiter: string | undefined;
  /** For a list of keys: whether CSV quotes are removed from them. */
  quoted: boolean;
  header: string[] | undefined;
  /** The number of lines before the data. */
  skip: number;
  width: number;
}

export class DelimitedReader implements RowReader {
  readonly #table: Table;
  readonly #column: number;
  readonly #sink: RowSink;
  /** A row whose quoted cell continues in the next block. */
  #open = '';
  #openLine = 0;

  constructor(table: Table, column: number, sink: RowSink) {
    this.#table = table;
    this.#column = column;
    this.#sink = sink;
  }

  push(block: LineBlock): void {
    const { delimiter, quoted, skip } = this.#table;
    const skipped = Math.max(0, skip + 1 - block.first);
    const lines = skipped > 0 ? block.lines.slice(skipped) : block.lines;
    if (lines.length === 0) return;
    if (delimiter !== undefined) {
      this.#pushRows(`${lines.join('\n')}\n`, block.first + skipped, delimiter);
      return;
    }
    const cells = [''];
    for (const line of lines) {
      const text = line.trim();
      cells[0] = quoted ? unquote(text) : text;
      if (!isSkipped(cells[0])) this.#sink.row(cells);
    }
  }

  end(): void {
    if (this.#open !== '') {
      throw new TraceFileError('a quoted cell opens here and has no closing quote.', {
        line: this.#openLine,
      });
    }
  }

  #pushRows(text: string, firstLine: number, delimiter: string): void {
    const first = this.#open === '' ? firstLine : this.#openLine;
    const { rows, rest, malformed } = splitRows(this.#open + text, delimiter);
    const getLineNumber = (index: number): number =>
      rows.slice(0, index).reduce((line, cells) => line + cells.join('').split('\n').length, first);
    for (let index = 0; index < (malformed ?? rows.length); index++) {
      const errorMessage = this.#pushRow(rows[index]);
      if (errorMessage) throw new TraceFileError(errorMessage, { line: getLineNumber(index) });
    }
    if (malformed !== undefined) {
      const cause = 'a quoted cell is not closed, or contains an unescaped quote.';
      throw new TraceFileError(cause, { line: getLineNumber(malformed) });
    }
    this.#open = rest;
    if (rest !== '') this.#openLine = getLineNumber(rows.length);
    if (rest.length > LIMITS.lineLength) this.end();
  }

  /** Returns an error message if the row is invalid. */
  #pushRow(cells: string[]): string | undefined {
    const { width, header, delimiter } = this.#table;
    const key = trimCell(cells[this.#column] ?? '');
    if (isSkipped(key) || cells.length !== width) {
      const texts = cells.map(trimCell);
      if (isSkipped(texts.join(''))) return undefined;
      const row = formatExcerpt(cells.join(delimiter));
      // Some writers omit trailing empty cells, but a row with a single cell is a note or a total.
      if (texts.slice(width).some(Boolean) || (cells.length === 1 && width > 1)) {
        return `${row} has ${formatInteger(cells.length)} ${cells.length === 1 ? 'cell' : 'cells'}, but the table has ${width}.`;
      }
    }
    // Concatenated files repeat their header.
    const isHeader =
      key === header?.[this.#column] && header.every((name, index) => name === cells[index]?.trim());
    while (cells.length < width) cells.push('');
    cells[this.#column] = key;
    if (!isHeader) this.#sink.row(cells);
    return undefined;
  }
}
