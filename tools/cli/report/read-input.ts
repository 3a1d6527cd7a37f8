import { createReadStream, fstatSync, statSync } from 'node:fs';
import { formatCount, formatPercent } from '../../../runtime/analysis/formatting/index.js';
import {
  type LogSizing,
  readTraceOrSizeLog,
  type SizingOptions,
} from '../../../runtime/trace/access-log/index.js';
import { type Trace, TraceFileError } from '../../../runtime/trace/index.js';
import { toFileError } from '../check-outputs.js';
import type { Progress } from '../terminal/progress.js';

export type Input = { name: string } & ({ trace: Trace } | { log: LogSizing });

/** Replaces option names in a reader's `message` with command-line flags, except inside quoted excerpts. */
function replaceOptionNames(message: string): string {
  return message.replace(/"(?:[^"\\]|\\.)*"|\b([Ss]et )(column|wholeLine)\b/g, (found, verb, option) =>
    option ? `${verb}--${option.replace(/[A-Z]/, '-$&').toLowerCase()}` : found,
  );
}

/** Reads a trace, or sizes a log in one streaming pass. The `path` `-` is standard input. */
export async function readInput(path: string, options: SizingOptions, progress: Progress): Promise<Input> {
  const name = path === '-' ? 'standard input' : path;
  let stream: NodeJS.ReadStream | ReturnType<typeof createReadStream> | undefined;
  try {
    const stats = path === '-' ? fstatSync(0) : statSync(path);
    if (stats.isDirectory()) throw new Error(`Cannot read ${name}: it is a directory`);
    stream = path === '-' ? process.stdin : createReadStream(path);
    const content = await readTraceOrSizeLog(stream, options, ({ bytes, accesses }) =>
      progress.update(() => {
        const done = stats.isFile() ? formatPercent(bytes / stats.size) : `${formatCount(bytes / 1e6)} MB`;
        return `Reading… ${done}${accesses > 0 ? ` · ${formatCount(accesses)} accesses` : ''} · ${name}`;
      }),
    );
    return { name, ...content };
  } catch (error) {
    if (error instanceof TraceFileError) throw new Error(`${name}: ${replaceOptionNames(error.message)}`);
    throw toFileError('read', name, error);
  } finally {
    // An open pipe would otherwise keep this process alive.
    stream?.destroy();
  }
}
