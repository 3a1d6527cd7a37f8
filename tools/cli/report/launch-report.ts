// `lru-lens report` runs in a child process. V8 aborts a process that exhausts its heap, and neither a handler nor a
// worker thread can prevent that for every allocation, so only a parent can replace the crash dump with a message.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ReportCommand } from '../command-line.js';
import { getHeapLimit } from '../heap-limit.js';

const FORWARDED_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const DESCRIPTOR_PATH = /^\/(?:dev|proc\/self)\/fd\/\d+$/;
const OUT_OF_MEMORY = /^FATAL ERROR: .*out of memory|^# Fatal .*(?:out of memory|OOM|invalid size)/im;

function createMemoryError({ file = '-', against }: ReportCommand): Error {
  const name = `${file === '-' ? 'standard input' : file}${against === undefined ? '' : ` and ${against}`}`;
  const megabytes = Math.round(getHeapLimit() / 2 ** 20);
  return new Error(
    `The report on ${name} needs more than Node's heap limit of ${megabytes} MB. Set NODE_OPTIONS=--max-old-space-size=${megabytes * 4}, or use a shorter input`,
  );
}

/** Returns the exit code of the report. */
export async function launchReport(command: ReportCommand): Promise<number> {
  // The shell's `<(command)` names a descriptor of this process.
  const namedDescriptors = [command.file, command.against, command.html].flatMap((path = '') =>
    DESCRIPTOR_PATH.test(path) && existsSync(path) ? Number(basename(path)) : [],
  );
  const stdio = Array.from({ length: Math.max(2, ...namedDescriptors) + 1 }, (_, descriptor) =>
    namedDescriptors.includes(descriptor) ? descriptor : ('ignore' as const),
  );
  const main = fileURLToPath(new URL('./report-main.js', import.meta.url));
  // V8 writes to the child's descriptor 2, so the real standard error is passed after the last descriptor.
  const child = spawn(
    process.execPath,
    [...process.execArgv, main, JSON.stringify(command), String(stdio.length)],
    {
      stdio: [0, 1, 'pipe', ...stdio.slice(3), 2],
    },
  );
  const forwardSignal = (signal: NodeJS.Signals): boolean => child.kill(signal);
  for (const signal of FORWARDED_SIGNALS) process.on(signal, forwardSignal);
  const [chunks, [code, signal]] = await Promise.all([child.stderr?.toArray(), once(child, 'close')]);
  for (const forwarded of FORWARDED_SIGNALS) process.off(forwarded, forwardSignal);

  const diagnostics = Buffer.concat(chunks ?? []).toString();
  if (code !== 0 && OUT_OF_MEMORY.test(diagnostics)) {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
    throw createMemoryError(command);
  }
  process.stderr.write(diagnostics);
  if (signal === 'SIGKILL')
    throw new Error('The report was killed, probably because the system is out of memory');
  // A shell aborts a loop only for a real signal.
  if (FORWARDED_SIGNALS.includes(signal)) process.kill(process.pid, signal);
  return code ?? 128 + constants.signals[signal as NodeJS.Signals];
}
