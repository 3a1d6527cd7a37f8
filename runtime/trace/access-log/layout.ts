// Every log format is read as rows of cells. A Layout describes the columns and creates the reader of the
// rows.
import { TraceFileError } from '../files/file-error.js';
import type { LineBlock } from '../files/line-reader.js';

export interface AccessLogOptions {
  /** The key column: a header name, a JSON field such as `req.url`, or an index from 0. */
  column?: string | number | undefined;
  /** Whether the first row is a header. By default this is detected. */
  header?: boolean | undefined;
  /** Reads each line as one key, including any commas, tabs and quotes. */
  wholeLine?: boolean | undefined;
  /** The character between cells; `' '` matches any run of whitespace. By default it is detected. */
  delimiter?: string | undefined;
  /** Counts every row as a lookup, including writes and deletes. */
  allRows?: boolean | undefined;
  /** Called after the log is read, once for each kind of row that was skipped or may be misread. */
  onWarning?: ((message: string) => void) | undefined;
}

/** What a row does to a cache. */
export type Operation =
  /** Reads the key, and stores it on a miss. */
  | 'lookup'
  /** Lookups with a known outcome, in a log that also records every put. */
  | 'recorded-hit'
  | 'recorded-miss'
  | 'write'
  /** A write that applies only if the key exists. */
  | 'update'
  | 'delete'
  /** Deletes every key in the row's namespace. */
  | 'clear'
  /** Deletes every key in every namespace. */
  | 'clear-all'
  | 'ignored';

export interface OperationColumn {
  column: number;
  /** The column that names the database or cache of a row, if the log has several. */
  namespaceColumn?: number;
  classify(cell: string): Operation;
}

export interface RowSink {
  /** The reader may reuse `cells` for the next row. */
  row(cells: string[]): void;
  /** An operation that has no row of its own, such as the expiry of a key. */
  addSideEffect?(operation: Operation, cells: string[]): void;
  /** Reports a line that does not match the log's format. */
  skipLine(line: number): void;
}

export interface RowReader {
  push(block: LineBlock): void;
  /** Emits the rows that it has buffered. */
  flush?(): void;
  /** Throws if the input is incomplete. */
  end?(): void;
}

export interface Layout {
  /** A noun phrase that completes "read as …". */
  format: string;
  header: string[] | undefined;
  width: number;
  /** The first rows of data. */
  sample: string[][];
  /** Whether the header was detected from the content, so that the `header` option applies. */
  mayHaveHeader?: boolean;
  /** The key column, if the format defines one. */
  keyColumn?: number | undefined;
  /** The operation column, if the format defines one. */
  operations?: OperationColumn | undefined;
  /** An assumption made during detection that the user should know of. */
  warning?: string | undefined;
  /** Whether the reader accepts blocks that end inside a line. */
  hasLongLines?: boolean;
  /** Whether unrelated output between rows is normal, and no sign of corruption. */
  hasOtherLines?: boolean;
  /** @param requestedColumns The columns that `sink` reads, the key first. Other cells may be omitted. */
  open(sink: RowSink, requestedColumns: number[]): RowReader;
}

/** A log's first lines. `content` holds the non-blank ones, trimmed. */
export interface LogStart {
  block: LineBlock;
  content: string[];
}

/** Returns a layout if the log is in this detector's format. */
export type FormatDetector = (start: LogStart, options: AccessLogOptions) => Layout | undefined;

/** The minimum number of non-blank lines that format detection samples. */
export const SAMPLE_LINES = 200;

export function isSkipped(trimmedLine: string): boolean {
  return trimmedLine === '' || trimmedLine === '*';
}

export function getMatchRatio<T>(items: T[], test: (item: T) => boolean): number {
  return items.filter(test).length / items.length;
}

/**
 * Creates the reader of a line-based format. `read` returns false for a line that does not match the format.
 */
export function createLineParser(sink: RowSink, read: (text: string, line: number) => unknown): RowReader {
  return {
    push({ lines, first }: LineBlock): void {
      for (let index = 0; index < lines.length; index++) {
        const text = lines[index].trim();
        if (!isSkipped(text) && read(text, first + index) === false) sink.skipLine(first + index);
      }
    },
  };
}

/** Returns a sink that passes each row through `transform` to `sink`. */
export function mapRows(sink: RowSink, transform: (cells: string[]) => string[]): RowSink {
  return { row: (cells) => sink.row(transform(cells)), skipLine: (line) => sink.skipLine(line) };
}

/** Adds `sample` to `layout`, by reading the log's first lines. */
export function withSample({ block }: LogStart, layout: Omit<Layout, 'sample'>): Layout {
  const sample: string[][] = [];
  const row = (cells: string[]): void => {
    if (sample.length < SAMPLE_LINES) sample.push([...cells]);
  };
  try {
    const reader = layout.open({ row, skipLine: () => {} }, [...Array(layout.width).keys()]);
    reader.push(block);
    reader.flush?.();
  } catch (error) {
    // The same error is thrown again when the log is read.
    if (!(error instanceof TraceFileError)) throw error;
  }
  return { ...layout, sample };
}
