import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';

/** Vite's watcher drops a save that comes within 50 ms of the last, unless it waits for each write to end. */
export const WATCH_EVERY_SAVE = { awaitWriteFinish: { stabilityThreshold: 20, pollInterval: 10 } };

/** A bundler's development server, in a process of its own as its users run it. */
export class DevServer {
  /** Its stdout and stderr so far. */
  output = '';
  /** The first loopback address that it prints. */
  readonly url: Promise<string>;
  readonly #process: ChildProcess;

  /** Runs Node with these arguments, which should make the server take any free port of 127.0.0.1. */
  constructor(directory: string, args: string[]) {
    // A server that Vite has run in this process leaves NODE_ENV set.
    const { NODE_ENV: _, ...inherited } = process.env;
    const env = { ...inherited, NEXT_TELEMETRY_DISABLED: '1' };
    this.#process = spawn(process.execPath, args, { cwd: directory, env });
    this.url = new Promise((resolve, reject) => {
      const handleOutput = (chunk: Buffer): void => {
        this.output += stripVTControlCharacters(String(chunk));
        const match = /http:\/\/127\.0\.0\.1:\d+(?=[/\s])/.exec(this.output);
        if (match) resolve(`${match[0]}/`);
      };
      this.#process.stdout?.on('data', handleOutput);
      this.#process.stderr?.on('data', handleOutput);
      this.#process.on('exit', () => reject(new Error(`The server exited:\n${this.output}`)));
    });
  }

  async stop(): Promise<void> {
    if (this.#process.exitCode !== null || this.#process.signalCode !== null) return;
    this.#process.kill();
    await once(this.#process, 'exit');
  }
}
