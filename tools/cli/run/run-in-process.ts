// Runs the script in the command's own process, with the supervisor as a child that has none of its Node options.
import { execFileSync, spawn } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { createRequire, Module, runMain } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { INSTRUMENT } from '../../plugin/host/own-files.js';
import type { RunCommand } from '../command-line.js';
import { WATCH_MAIN_PATH } from '../script/entry-paths.js';
import { instrumentProcess } from '../script/instrument-process.js';
import { INSTRUMENT_URL } from '../script/resolve-own-package.js';

interface Pipe {
  reader: number;
  writer: number;
}

/** Creates blocking pipes. Those of `spawn` belong to the event loop, and cannot be used synchronously. */
function createPipes(count: number): Pipe[] {
  const directory = mkdtempSync(join(tmpdir(), 'lru-lens-'));
  try {
    const paths = Array.from({ length: count }, (_, index) => join(directory, String(index)));
    execFileSync('mkfifo', paths, { env: { PATH: `/usr/bin:/bin:${process.env.PATH}` } });
    return paths.map((path) => {
      // Opening one end blocks until the other is open.
      const bothEnds = openSync(path, 'r+');
      const pipe = { reader: openSync(path, 'r'), writer: openSync(path, 'w') };
      closeSync(bothEnds);
      return pipe;
    });
  } finally {
    rmSync(directory, { recursive: true });
  }
}

/** Under --no-require-module, a transformed CommonJS file can load the runtime only from `require.cache`. */
async function cacheRuntimeForRequire(): Promise<void> {
  const module = Object.assign(new Module(INSTRUMENT.path), {
    exports: await import(INSTRUMENT_URL),
    loaded: true,
  });
  createRequire(import.meta.url).cache[INSTRUMENT.path] = module;
}

export async function runInProcess(command: RunCommand): Promise<void> {
  if (!process.features.require_module) await cacheRuntimeForRequire();
  const [events, control, requests, responses] = createPipes(4);
  // In the order of CHILD_DESCRIPTORS.
  const childEnds = [events.reader, control.writer, requests.reader, responses.writer];
  const supervisor = fileURLToPath(new URL('./supervisor-main.js', import.meta.url));
  const { NODE_OPTIONS: _, ...env } = process.env;
  spawn(process.execPath, [supervisor, JSON.stringify(command)], {
    env,
    stdio: ['ignore', 'ignore', 'inherit', ...childEnds],
  }).unref();
  for (const descriptor of childEnds) closeSync(descriptor);

  const descriptors = {
    events: events.writer,
    control: control.reader,
    requests: requests.writer,
    responses: responses.reader,
  };
  instrumentProcess(command, descriptors, 'child');
  process.argv.splice(
    1,
    Infinity,
    ...(command.watch ? [WATCH_MAIN_PATH, command.script] : [resolve(command.script)]),
    ...command.args,
  );
  // Outside any promise job, as for an entry point, so that `process.nextTick` callbacks precede microtasks.
  setImmediate(runMain);
}
