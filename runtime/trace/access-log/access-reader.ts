import { formatExcerpt, TraceFileError } from '../files/file-error.js';
import { formatInteger } from '../files/limits.js';
import type { LineBlock } from '../files/line-reader.js';
import { findColumn, getColumnNames, isSize, resolveKeyColumn } from './key-column.js';
import type { AccessLogOptions, Layout, Operation, OperationColumn, RowReader, RowSink } from './layout.js';
import { resolveOperations } from './operations.js';
import { isNewestFirst } from './row-order.js';
import { StepEncoder, type StepSink } from './step-encoder.js';

export interface ReadOptions extends AccessLogOptions {
  /** The column that holds the weight of each access. */
  sizeColumn?: string | number | undefined;
}

export interface AccessReaderOptions extends ReadOptions {
  /** Skips writes and deletes, for a caller that needs only the keys of the lookups. */
  lookupsOnly?: boolean;
}

export interface LogWarning {
  message: string;
  /** The result may be wrong, so the warning goes to the console if there is no `onWarning`. */
  isSevere: boolean;
}

/** Real logs have some malformed lines. Above both thresholds, the format was probably misdetected. */
const MAX_MALFORMED_RATIO = 0.1;
const TOLERATED_MALFORMED_LINES = 10;

function formatCount(amount: number, noun = 'row'): string {
  return `${formatInteger(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

/** Passes the operations in a log's rows to a StepEncoder, and counts the rows that it skips. */
export class AccessReader<Sink extends StepSink> implements RowSink {
  /** Rows whose operation is not a lookup. */
  nonLookupCount = 0;
  readonly #layout: Layout;
  readonly #keyColumn: number;
  readonly #sizeColumn: number | undefined;
  readonly #operations: OperationColumn | undefined;
  readonly #replaysWrites: boolean;
  readonly #rowReader: RowReader;
  readonly #encoder: StepEncoder<Sink>;
  /** Takes every row as a lookup, in case the log has no lookups. The first lookup discards it. */
  #fallbackEncoder: StepEncoder<Sink> | undefined;
  #nonLookupExample = '';
  #ignoredExample = '';
  #ignoredCount = 0;
  #emptyKeyCount = 0;
  #missingSizeCount = 0;
  #malformedCount = 0;
  #firstMalformedLine = 0;

  constructor(layout: Layout, options: AccessReaderOptions, createSink: () => Sink) {
    const { column, sizeColumn, allRows, lookupsOnly } = options;
    const isEmpty = layout.sample.length === 0 && layout.header === undefined;
    this.#layout = layout;
    this.#keyColumn = isEmpty ? 0 : resolveKeyColumn(layout, column);
    this.#sizeColumn = sizeColumn === undefined ? undefined : findColumn(layout, sizeColumn, 'sizeColumn');
    this.#operations = allRows ? undefined : resolveOperations(layout, this.#keyColumn);
    // A format's own writes and deletes apply to its own key, and not to a column such as the client.
    const isOwnKey = !layout.operations || layout.keyColumn === this.#keyColumn;
    this.#replaysWrites = this.#operations !== undefined && isOwnKey && !lookupsOnly;
    this.#encoder = new StepEncoder(createSink());
    if (this.#operations) this.#fallbackEncoder = new StepEncoder(createSink());
    const columns = [this.#keyColumn, this.#sizeColumn, this.#operations?.column];
    this.#rowReader = layout.open(
      this,
      columns.filter((index) => index !== undefined),
    );
  }

  /** The steps of the rows read so far. */
  get encoder(): StepEncoder<Sink> {
    return this.#fallbackEncoder ?? this.#encoder;
  }

  push(block: LineBlock): void {
    this.#rowReader.push(block);
  }

  /** Processes the rows that the format has buffered. Unlike `end`, it accepts incomplete input. */
  flush(): void {
    this.#rowReader.flush?.();
  }

  row(cells: string[]): void {
    const key = cells[this.#keyColumn];
    const operationCell = this.#operations && (cells[this.#operations.column] ?? '');
    const operation = operationCell === undefined ? 'lookup' : this.#operations?.classify(operationCell);
    if (operation !== 'lookup' && operation !== 'recorded-hit' && operation !== 'recorded-miss') {
      this.#addNonLookup(operation as Operation, (operationCell as string).trim(), cells);
    } else if (!key) {
      this.#emptyKeyCount++;
    } else {
      this.#fallbackEncoder = undefined;
      const weight = this.#sizeColumn === undefined ? Number.NaN : this.#parseWeight(cells[this.#sizeColumn]);
      if (this.#replaysWrites) this.#encoder.addOperation(operation, key, weight, this.#getNamespace(cells));
      else this.#encoder.addLookup(key, weight);
    }
  }

  addSideEffect(operation: Operation, cells: string[]): void {
    const key = cells[this.#keyColumn];
    if (this.#replaysWrites && key)
      this.#encoder.addOperation(operation, key, Number.NaN, this.#getNamespace(cells));
  }

  skipLine(line: number): void {
    this.#malformedCount++;
    this.#firstMalformedLine ||= line;
  }

  /** Ends the input, and returns a warning for each kind of row that was skipped or assumed. */
  end(): LogWarning[] {
    this.flush();
    this.#rowReader.end?.();
    this.#encoder.end();
    const { format, hasOtherLines, warning } = this.#layout;
    const { accessCount, warmHitCount } = this.#encoder;
    const warnings: LogWarning[] = [];
    const warn = (message: string, isSevere = false): number => warnings.push({ message, isSevere });
    if (warning) warn(warning);
    if (isNewestFirst(this.#layout)) {
      warn('The rows appear to be newest first, but are replayed in file order. Sort them by time.', true);
    }
    if (this.#fallbackEncoder?.accessCount) {
      const rows = `${formatCount(this.nonLookupCount)} such as ${formatExcerpt(this.#nonLookupExample)}`;
      warn(`The log has no lookups, only ${rows}, so every row counts as a lookup.`, true);
    } else if (this.#ignoredCount > 0) {
      const rows = `${formatCount(this.#ignoredCount)} such as ${formatExcerpt(this.#ignoredExample)}`;
      warn(
        `Skipped ${rows}: the operation is not a lookup${this.#replaysWrites ? ', a cache write or a delete' : ''}.`,
      );
    }
    if (this.#emptyKeyCount > 0) {
      const column = formatExcerpt(getColumnNames(this.#layout)[this.#keyColumn]);
      warn(
        `Skipped ${formatCount(this.#emptyKeyCount)} with an empty key in column ${column}.`,
        !hasOtherLines,
      );
    }
    if (this.#malformedCount > 0) {
      const rowCount = accessCount + this.nonLookupCount + this.#emptyKeyCount;
      const threshold = Math.max(TOLERATED_MALFORMED_LINES, rowCount * MAX_MALFORMED_RATIO);
      const lines = formatCount(this.#malformedCount, 'line');
      warn(
        `Skipped ${lines} that could not be parsed as ${format}, first line ${this.#firstMalformedLine}.`,
        !hasOtherLines && this.#malformedCount > threshold,
      );
    }
    if (this.#missingSizeCount > 0) {
      warn(`${formatCount(this.#missingSizeCount)} with no size used the size of the same key, or 0.`);
    }
    if (warmHitCount > 0) {
      warn(`${formatCount(warmHitCount, 'key')} had a hit before any put. Such hits count at every size.`);
    }
    return warnings;
  }

  #addNonLookup(operation: Operation, name: string, cells: string[]): void {
    const key = cells[this.#keyColumn];
    const size = cells[this.#sizeColumn ?? -1]?.trim() ?? '';
    const weight = isSize(size) ? Number(size) : Number.NaN;
    this.nonLookupCount++;
    // A malformed request has the method `-`, which is a poor example.
    if (this.#nonLookupExample.length < 2) this.#nonLookupExample = name;
    if (key) this.#fallbackEncoder?.addLookup(key, weight);
    if (operation === 'ignored' || !this.#replaysWrites) {
      this.#ignoredCount++;
      if (this.#ignoredExample.length < 2) this.#ignoredExample = name;
    } else if (!key && operation !== 'clear' && operation !== 'clear-all') {
      this.#emptyKeyCount++;
    } else {
      const clearsOneKey = operation === 'clear' && key && key !== '*' && key !== '-';
      this.#encoder.addOperation(clearsOneKey ? 'delete' : operation, key, weight, this.#getNamespace(cells));
    }
  }

  #getNamespace(cells: string[]): string {
    const column = this.#operations?.namespaceColumn;
    return column === undefined ? '' : cells[column];
  }

  #parseWeight(cell = ''): number {
    const text = cell.trim();
    if (isSize(text)) return Number(text);
    if (text === '' || text === '-') {
      this.#missingSizeCount++;
      return Number.NaN;
    }
    const column = formatExcerpt(getColumnNames(this.#layout)[this.#sizeColumn as number]);
    throw new TraceFileError(
      `Access ${formatInteger(this.#encoder.accessCount + 1)} has ${formatExcerpt(text)} in the size column ${column}. A size must be a number ≥ 0, such as 1024 or 0.5.`,
    );
  }
}
