import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { ROOT } from '../../scripts/paths.js';

/** The built command: `npm run build` comes first. */
export const COMMAND_PATH: string = join(ROOT, 'dist/lib/tools/cli/main.js');

export interface NodeProcess {
  signal(name: NodeJS.Signals): void;
  /** Resolves with the first group of the next line of stdout or stderr that matches. */
  readLine(pattern: RegExp): Promise<string>;
  stop(): Promise<unknown>;
}

export function startNode(args: string[], cwd: string): NodeProcess {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, BROWSER: 'none' } });
  const exited = once(child, 'exit');
  const lines: string[] = [];
  let onLine = (): void => {};
  for (const input of [child.stdout, child.stderr]) {
    createInterface({ input }).on('line', (line) => {
      lines.push(line);
      onLine();
    });
  }
  return {
    signal: (name) => child.kill(name),
    async readLine(pattern): Promise<string> {
      for (;;) {
        const index = lines.findIndex((line) => pattern.test(line));
        if (index >= 0) return pattern.exec(lines.splice(index, 1)[0])?.[1] ?? '';
        if (child.exitCode !== null)
          throw new Error(`The process exited before ${pattern}:\n${lines.join('\n')}`);
        await Promise.race([
          exited,
          new Promise<void>((resolve) => {
            onLine = resolve;
          }),
        ]);
      }
    },
    stop(): Promise<unknown> {
      child.kill('SIGTERM');
      return exited;
    },
  };
}
