import { EventEmitter } from 'node:events';
import { PROGRAM_FILE } from '../../compile/host-names.js';
import type { OutputEntry } from '../output-buffer.js';
import { StandardInput } from './standard-input.js';

/** Thrown by `process.exit`, to unwind the program. The worker stays alive, so its caches can still be edited. */
export class ExitSignal {
  constructor(readonly exitCode: number) {}
}

export interface ProcessOptions {
  getInput(): string;
  write(entry: OutputEntry): void;
  onExit(): void;
}

export interface OutputStream {
  fd: number;
  write(chunk: unknown): boolean;
  end(chunk?: unknown): void;
}

export function createOutputStream(kind: OutputEntry['kind'], write: ProcessOptions['write']): OutputStream {
  function writeChunk(chunk: unknown = ''): boolean {
    const text = String(chunk);
    if (text !== '') write({ kind, text: text.replace(/\n$/, ''), isPartial: !text.endsWith('\n') });
    return true;
  }
  return { fd: kind === 'log' ? 1 : 2, write: writeChunk, end: writeChunk };
}

const readNanoseconds = (): bigint => BigInt(Math.round(performance.now() * 1e6));

function readHighResolutionTime([seconds, nanoseconds] = [0, 0]): [number, number] {
  const elapsed = Number(readNanoseconds()) - seconds * 1e9 - nanoseconds;
  return [Math.floor(elapsed / 1e9), elapsed % 1e9];
}

/** Creates the part of Node's `process` that a self-contained script uses. */
export function createProcess({ getInput, write, onExit }: ProcessOptions): object {
  return Object.assign(new EventEmitter(), {
    argv: ['node', `/${PROGRAM_FILE}`],
    env: {},
    platform: 'linux',
    versions: {},
    stdin: new StandardInput(getInput),
    stdout: createOutputStream('log', write),
    stderr: createOutputStream('error', write),
    cwd: () => '/',
    uptime: () => performance.now() / 1000,
    hrtime: Object.assign(readHighResolutionTime, { bigint: readNanoseconds }),
    // A worker cannot measure its heap.
    memoryUsage: () => ({ rss: NaN, heapTotal: NaN, heapUsed: NaN, external: NaN }),
    nextTick: (callback: (...args: unknown[]) => void, ...args: unknown[]) =>
      queueMicrotask(() => callback(...args)),
    exit(exitCode = 0): never {
      onExit();
      throw new ExitSignal(exitCode);
    },
  });
}
