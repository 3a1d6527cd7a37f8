// Separate from files.ts, because `run` checks its outputs before it starts the script and loads the rest.
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { getSystemErrorMap } from 'node:util';

/** Converts a system error to `Cannot read a.log: no such file or directory`. Returns any other unchanged. */
export function toFileError(verb: string, path: string, error: unknown): unknown {
  const cause = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
  return cause ? new Error(`Cannot ${verb} ${path}: ${cause}`) : error;
}

function isSameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  if (!first || !second) return resolve(a) === resolve(b);
  return first.isFile() && first.ino === second.ino && first.dev === second.dev;
}

/** Throws if an output is not writable, or would overwrite an input or another output. */
export function checkOutputs(outputs: (string | undefined)[], inputs: (string | undefined)[]): void {
  const usedPaths = inputs.filter((path) => path !== undefined);
  for (const path of outputs) {
    if (path === undefined) continue;
    if (path === '-') throw new Error('Cannot write to standard output. Pass a file path');
    try {
      accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory())
        throw new Error(`Cannot write ${path}: it is a directory`);
    } catch (error) {
      throw toFileError('write', path, error);
    }
    const other = usedPaths.find((usedPath) => isSameFile(path, usedPath));
    if (other !== undefined)
      throw new Error(`Writing ${path} would overwrite ${other}. Pass a different path`);
    usedPaths.push(path);
  }
}
