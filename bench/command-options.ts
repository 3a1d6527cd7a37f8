// What each option of `run` and `report` adds, on a usual input and on ten times as much.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Lens } from '../extension/e2e/harness/lens.js';
import { COMMAND_PATH } from './live/node-process.js';
import { formatInteger, formatRatio, startTable } from './report.js';

const ROUND_COUNT = 2;
const SCALES = [1, 10];

/** At scale 1: 2,500 calls of a knapsack with string keys, and 20,000 accesses of an `LruCache` of objects. */
const createScript = (scale: number): string => `
  import { LruCache } from 'lru-lens';
  let seed = 7;
  const nextInteger = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  const items = Array.from({ length: 30 }, () => ({ weight: 1 + nextInteger(${12 * scale}), value: nextInteger(90) }));
  const memo = new Map();
  function pack(index, room) {
    if (index === items.length) return 0;
    const key = index + ',' + room;
    if (memo.has(key)) return memo.get(key);
    const { weight, value } = items[index];
    const best = Math.max(pack(index + 1, room), weight <= room ? value + pack(index + 1, room - weight) : 0);
    memo.set(key, best);
    return best;
  }
  pack(0, ${55 * scale});
  const pages = new LruCache({ name: 'pages', maxSize: ${500 * scale} });
  for (let count = 0; count < ${20_000 * scale}; count++) {
    const url = 'https://shop.example/products?page=' + nextInteger(1 + nextInteger(${1500 * scale}));
    if (!pages.get(url)) pages.set(url, { url, status: 200 });
  }`;

/** In order: `run --trace` writes the file that `report` reads. Each is compared with the first of its command. */
const COMMAND_LINES = [
  'run script.mjs',
  'run --trace trace.jsonl script.mjs',
  'run --html run.html script.mjs',
  'run --verify script.mjs',
  'report trace.jsonl',
  'report --json trace.jsonl',
  'report --html report.html trace.jsonl',
  'report --anonymize --html anonymous.html trace.jsonl',
  'report --against trace.jsonl trace.jsonl',
];

function measureCommand(commandLine: string, cwd: string): number {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, [COMMAND_PATH, ...commandLine.split(' ')], { cwd });
  if (status !== 0) throw new Error(`lru-lens ${commandLine} exited with ${status}:\n${stderr}`);
  return performance.now() - start;
}

async function measureOpening(lens: Lens, path: string): Promise<number> {
  const page = await lens.context.newPage();
  const start = performance.now();
  await page.goto(pathToFileURL(path).href);
  await page.getByRole('treeitem', { name: /^pages/ }).waitFor();
  const elapsedMs = performance.now() - start;
  await page.close();
  return elapsedMs;
}

export async function measureCommandOptions(lens: Lens): Promise<void> {
  const columns = ['Command', 'Usual, ms', 'Over no option', 'Ten times, ms', 'Over no option'];
  const printRow = startTable('Options of the command', columns);
  const directories = SCALES.map(() => mkdtempSync(join(tmpdir(), 'lru-lens-bench-')));
  try {
    for (const [index, scale] of SCALES.entries())
      writeFileSync(join(directories[index], 'script.mjs'), createScript(scale));
    const baselines = new Map<string, number[]>();
    for (const commandLine of COMMAND_LINES) {
      const times = directories.map((directory) =>
        Math.min(...Array.from({ length: ROUND_COUNT }, () => measureCommand(commandLine, directory))),
      );
      const baseline = baselines.getOrInsert(commandLine.split(' ')[0], times);
      printRow(
        commandLine,
        ...times.flatMap((time, index) => [formatInteger(time), formatRatio(time / baseline[index])]),
      );
    }
    const openingTimes = await Array.fromAsync(directories, (directory) =>
      measureOpening(lens, join(directory, 'run.html')),
    );
    printRow('Opening run.html', ...openingTimes.flatMap((time) => [formatInteger(time), '']));
  } finally {
    for (const directory of directories) rmSync(directory, { recursive: true });
  }
}
