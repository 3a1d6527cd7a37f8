/** A trace or log cannot be read. The message names the cause and its location. */
export class TraceFileError extends Error {
  override readonly name = 'TraceFileError';
  /** The 1-based number of the invalid line, if there is one. */
  readonly line: number | undefined;
  /** If a log needs the `column` option: its columns in order, named by header or else by index. */
  readonly columns: string[] | undefined;

  constructor(cause: string, { line, columns }: { line?: number; columns?: string[] } = {}) {
    super(line === undefined ? cause : `Line ${line}: ${cause}`);
    this.line = line;
    this.columns = columns;
  }
}

/** Truncates and quotes `text` from a file, for a message. */
export function formatExcerpt(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}
