// The memory of the program and of the command under `run --open`, with a tab that is connected but reads nothing.
import { once } from 'node:events';
import { mkdtempDisposableSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { formatInteger, startTable } from '../report.js';
import { COMMAND_PATH, startNode } from './node-process.js';

const PRINT_HEAP = `const printHeap = (name) => { gc(); gc(); const { heapUsed, external } = process.memoryUsage(); console.log(name, heapUsed + external); };`;

/** A preload would move the script into the command's process, so the probe imports the command. */
const COMMAND_PROBE = `${PRINT_HEAP}
  process.on('SIGWINCH', () => setTimeout(printHeap, 500, 'command'));
  await import(${JSON.stringify(pathToFileURL(COMMAND_PATH))});`;

/** Every key is new, so each miss is three events and no key is shared. */
const WORKLOAD = `
  const cache = new (require('lru-lens').LruCache)({ maxSize: 1000 });
  let keyCount = 0;
  function emitEvents(count) { for (let index = 0; index < count; index += 4) { const key = '/users/' + keyCount++; cache.get(key); cache.set(key, { key }); cache.get(key); } }`;

/** Runs `step` until each count in the arguments is reached, then prints its heap and waits for SIGUSR2. */
const createProgram = (step: string): string => `${PRINT_HEAP} ${WORKLOAD}
  setInterval(() => {}, 1000);
  (async () => {
    let stepCount = 0;
    for (const limit of process.argv.slice(2)) {
      for (; stepCount < limit; stepCount++) { ${step} }
      const resumed = require('events').once(process, 'SIGUSR2');
      printHeap('program');
      await resumed;
    }
  })();`;

const SCENARIOS = [
  {
    step: 'emitEvents(1000); await new Promise(setImmediate);',
    stepCounts: [1000, 10_000, 20_000],
    formatCount: (count: number): string => `${formatInteger(count * 1000)} events`,
  },
  {
    step: `await require('events').once(new (require('worker_threads').Worker)('./worker.cjs'), 'exit');`,
    stepCounts: [50, 120, 200],
    formatCount: (count: number): string => `${count} restarts of a worker, 20,000 events each`,
  },
];

export async function measureLiveHeap(): Promise<void> {
  using directory = mkdtempDisposableSync(join(tmpdir(), 'lru-lens-bench-'));
  const write = (name: string, text: string): void => writeFileSync(join(directory.path, name), text);
  const printRow = startTable('Heap and buffers under `run --open`, in MB', ['After', 'Program', 'Command']);
  write('probe.mjs', COMMAND_PROBE);
  write('worker.cjs', `${WORKLOAD} emitEvents(20_000);`);
  for (const { step, stepCounts, formatCount } of SCENARIOS) {
    write('program.cjs', createProgram(step));
    const args = ['--expose-gc', 'probe.mjs', 'run', '--open', 'program.cjs', ...stepCounts.map(String)];
    const command = startNode(args, directory.path);
    const readMegabytes = async (name: string): Promise<string> =>
      (Number(await command.readLine(new RegExp(`^${name} (\\d+)`))) / 1e6).toFixed(1);
    const { origin, hash } = new URL(await command.readLine(/(http:\S+)/));
    const tab = get(`${origin}/events`, { headers: { authorization: `Bearer ${hash.split('=')[1]}` } });
    await once(tab, 'response');
    for (const count of stepCounts) {
      const programMegabytes = await readMegabytes('program');
      command.signal('SIGWINCH');
      printRow(formatCount(count), programMegabytes, await readMegabytes('command'));
      command.signal('SIGUSR2');
    }
    tab.destroy();
    await command.stop();
  }
}
