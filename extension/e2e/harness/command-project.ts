import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { InstalledPackage } from './installed-package.js';

/** Beside the project that has the package, so that nothing is installed for a script there. */
const BARE_DIRECTORY = '../bare';

export interface ProcessResult {
  stdout: string;
  stderr: string;
  code: number | null;
  signal: NodeJS.Signals | null;
}

export interface RunningProcess {
  child: ChildProcess;
  /** Resolves once stdout contains `text`. */
  waitForOutput(text: string): Promise<void>;
  waitForMatch(stream: 'stdout' | 'stderr', pattern: RegExp): Promise<RegExpExecArray>;
  exited: Promise<ProcessResult>;
}

/** The command, installed from the tarball, and a directory to run it in. */
export class CommandProject extends InstalledPackage {
  readonly bare: string = this.getPath(BARE_DIRECTORY);

  constructor() {
    super('tarball');
  }

  writeBare(files: Record<string, string>): void {
    this.write(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [join(BARE_DIRECTORY, name), text])),
    );
  }

  /** The path of the command's entry point. */
  get command(): string {
    return this.getPath('node_modules/lru-lens/dist/lib/tools/cli/main.js');
  }

  start(args: string[], input = '', variables: NodeJS.ProcessEnv = {}): RunningProcess {
    return this.spawn([process.execPath, this.command, ...args], input, variables);
  }

  /** The process leads a process group, as under a shell. */
  spawn([file, ...args]: string[], input = '', variables: NodeJS.ProcessEnv = {}): RunningProcess {
    const env = { ...process.env, FORCE_COLOR: undefined, ...variables };
    const child = spawn(file, args, { cwd: this.bare, env, detached: true });
    const text = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (chunk) => {
      text.stdout += chunk;
    });
    child.stderr.setEncoding('utf8').on('data', (chunk) => {
      text.stderr += chunk;
    });
    child.stdin.on('error', () => {}).end(input);
    return {
      child,
      async waitForOutput(expected): Promise<void> {
        while (!text.stdout.includes(expected)) await once(child.stdout, 'data');
      },
      async waitForMatch(stream, pattern): Promise<RegExpExecArray> {
        while (!pattern.test(text[stream])) await once(child[stream], 'data');
        return pattern.exec(text[stream]) as RegExpExecArray;
      },
      exited: once(child, 'close').then(([code, signal]) => ({ ...text, code, signal })),
    };
  }

  /** Writes the files and runs the first. */
  run(files: Record<string, string>, args: string[] = [], input = ''): Promise<ProcessResult> {
    this.writeBare(files);
    return this.start(['run', Object.keys(files)[0], ...args], input).exited;
  }
}
