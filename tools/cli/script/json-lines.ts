import type { Readable } from 'node:stream';

/** A longer line is discarded. It is below V8's limit for a string. */
const MAX_LINE_LENGTH = 2 ** 28;

/** Calls `onValue` for each complete line. `readline` would also split a line at U+2028. */
export function readJsonLines<T extends object>(pipe: Readable, onValue: (value: T) => void): void {
  let partialLine = '';
  pipe.setEncoding('utf8').on('data', (text: string) => {
    const lines = text.split('\n');
    lines[0] = partialLine.length > MAX_LINE_LENGTH ? '' : partialLine + lines[0];
    partialLine = lines.pop() as string;
    for (const line of lines) {
      const value = parseObject(line);
      if (value) onValue(value as T);
    }
  });
}

/** Ignores invalid lines, because the script may write to these descriptors by mistake. */
function parseObject(line: string): object | undefined {
  try {
    const value: unknown = JSON.parse(line);
    return value instanceof Object ? value : undefined;
  } catch {
    return undefined;
  }
}
