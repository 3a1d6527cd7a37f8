import { Buffer } from 'node:buffer';
import { resolve } from 'pathe';
import { createOutputStream, type ProcessOptions } from './process.js';
import { StandardInput } from './standard-input.js';

type Path = string | number | URL;
type ReadOptions = string | { encoding?: string } | undefined;

const STANDARD_STREAMS: Record<string, number> = { '/dev/stdin': 0, '/dev/stdout': 1, '/dev/stderr': 2 };

function resolvePath(path: Path): string | number {
  if (typeof path === 'number') return path;
  const absolutePath = resolve('/', path instanceof URL ? path.pathname : path);
  return STANDARD_STREAMS[absolutePath] ?? absolutePath;
}

/** Creates an `fs` in memory. A file that the program has not written, such as input.txt, has the standard input. */
export function createFileSystem({ getInput, write }: ProcessOptions): { promises: object } {
  const files = new Map<string | number, string>();
  const streams = [undefined, createOutputStream('log', write), createOutputStream('error', write)];

  function readFileSync(path: Path, options?: ReadOptions): string | Buffer {
    const file = resolvePath(path);
    const text = files.get(file) ?? getInput();
    if (text === '' && file !== 0 && !files.has(file)) {
      const message = `ENOENT: no such file or directory, open '${path}'. Paste its text under Input.`;
      throw Object.assign(new Error(message), { code: 'ENOENT' });
    }
    return (typeof options === 'string' ? options : options?.encoding) ? text : Buffer.from(text);
  }

  function writeFileSync(path: Path, data: unknown): void {
    const file = resolvePath(path);
    if (typeof file === 'number') streams[file]?.write(data);
    else files.set(file, String(data));
  }

  const promises = {
    readFile: async (path: Path, options?: ReadOptions) => readFileSync(path, options),
    writeFile: async (path: Path, data: unknown) => writeFileSync(path, data),
  };

  const fileSystem = {
    promises,
    readFileSync,
    writeFileSync,
    writeSync: writeFileSync,
    readFile(path: Path, ...args: unknown[]): void {
      const callback = args.pop() as (error: unknown, data?: unknown) => void;
      void promises.readFile(path, args[0] as ReadOptions).then((data) => callback(null, data), callback);
    },
    existsSync: (path: Path) => resolvePath(path) === 0 || files.has(resolvePath(path)),
    mkdirSync(): void {},
    createReadStream: (path: Path) => new StandardInput(() => String(readFileSync(path))),
    // HackerRank's template writes its answer to the file `process.env.OUTPUT_PATH`.
    createWriteStream: () => streams[1],
  };
  return fileSystem;
}
