// The script of `run --watch`. Node's own watcher restarts the user's script, which is then a child process like any other.
import { spawn } from 'node:child_process';
import { SIGNALS } from './messages.js';

const watcher = spawn(
  process.execPath,
  [...process.execArgv, '--watch', '--watch-preserve-output', '--', ...process.argv.slice(2)],
  {
    stdio: 'inherit',
  },
);
for (const signal of SIGNALS) process.on(signal, () => watcher.kill(signal));
watcher.on('exit', (code) => process.exit(code ?? 1));
