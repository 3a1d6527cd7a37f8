/** An error in the text of a program, found before it runs. */
export class SourceError extends SyntaxError {
  /** @param line 1-based. Undefined if the error has no single line. */
  constructor(
    message: string,
    readonly line: number | undefined,
  ) {
    super(message);
  }
}

export interface Position {
  /** 1-based. */
  line: number;
  /** 0-based. */
  column: number;
}

/** Converts an error of acorn or Babel, whose message has a file name, a position and a code frame. */
export function toSourceError(
  error: unknown,
  findLine = ({ line }: Position): number | undefined => line,
): SourceError {
  const { message, loc } = error as Error & { loc?: Position };
  const summary = message.split('\n')[0].replace(/^\/?program\.ts: | ?\(\d+:\d+\):?$/g, '');
  // An error of a Babel plugin has its line only in the code frame.
  const line = loc ? findLine(loc) : Number(/^> *(\d+) \|/m.exec(message)?.[1]) || undefined;
  return new SourceError(summary, line);
}
