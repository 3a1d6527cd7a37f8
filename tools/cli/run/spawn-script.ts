import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Duplex } from 'node:stream';
import type { RunCommand } from '../command-line.js';
import { PRELOAD_PATH, WATCH_MAIN_PATH } from '../script/entry-paths.js';
import { CHILD_DESCRIPTORS, SETTINGS_VARIABLE, type Settings } from '../script/messages.js';
import { planStack, readStackLimits } from './stack-size.js';
import type { ScriptProcess } from './supervise.js';

/** Signals that are passed straight to the script. The supervisor handles SIGINT, SIGTERM and SIGHUP. */
const FORWARDED_SIGNALS = ['SIGUSR1', 'SIGUSR2', 'SIGALRM', 'SIGQUIT'] as const;

/** Starts the script as a child process that shares this one's standard streams and Node options. */
export function spawnScript({ script, args, maxEvents, verify, open, watch }: RunCommand): ScriptProcess {
  const { stackSize, raisedLimit } = planStack(process.execArgv, readStackLimits());
  // The preload removes its own option, and those after it, from the script's execArgv.
  const nodeArgs = [
    ...process.execArgv,
    '--require',
    PRELOAD_PATH,
    `--stack-size=${stackSize}`,
    '--',
    ...(watch ? [WATCH_MAIN_PATH] : []),
    script,
    ...args,
  ];
  // Only a shell can raise the limit. `exec` then replaces it with Node.
  const [file, ...fileArgs] =
    raisedLimit === undefined
      ? [process.execPath, ...nodeArgs]
      : ['/bin/sh', '-c', `ulimit -S -s ${raisedLimit} && exec "$0" "$@"`, process.execPath, ...nodeArgs];
  const child = spawn(file, fileArgs, {
    argv0: raisedLimit === undefined ? process.argv0 : undefined,
    stdio: ['inherit', 'inherit', 'inherit', 'pipe', 'pipe', 'pipe', 'pipe'],
    env: {
      ...process.env,
      [SETTINGS_VARIABLE]: JSON.stringify({ maxEvents, verify, open } satisfies Settings),
    },
  });
  if (process.platform !== 'win32') {
    const forward = (signal: NodeJS.Signals): boolean => child.kill(signal);
    for (const signal of FORWARDED_SIGNALS) process.on(signal, forward);
    child.on('exit', () => {
      for (const signal of FORWARDED_SIGNALS) process.off(signal, forward);
    });
  }
  const streams = child.stdio as unknown as Duplex[];
  const { events, control, requests, responses } = CHILD_DESCRIPTORS;
  return {
    // `close` waits for the end of every pipe, so the two that are only written must be read as well.
    pipes: {
      events: streams[events],
      requests: streams[requests],
      control: streams[control].resume(),
      responses: streams[responses].resume(),
    },
    hasPreloads: false,
    closed: once(child, 'close').then(([code, signal]) => ({ code, signal })),
    forceKill: () => child.kill('SIGKILL'),
  };
}
