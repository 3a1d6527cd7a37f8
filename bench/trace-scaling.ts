// How import and sizing grow from 500,000 accesses to 5 million. Each run has a process of its own.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { computeMedian, formatInteger, formatRatio, startTable } from './report.js';
import type { Pipeline, Stage } from './trace-stages.js';

const WARM_UP = 20_000;
const SMALL = 500_000;
const LARGE = 5_000_000;
const ROUNDS = 3;

const directory = mkdtempSync(join(tmpdir(), 'lru-lens-bench-'));
const getInputPath = (pipeline: Pipeline, accesses: number): string =>
  join(directory, `${accesses}.${pipeline === 'trace' ? 'jsonl' : 'txt'}`);

/** This process must stay small: on Linux, a child's peak memory starts at its parent's. */
function runScript(name: string, ...args: string[]): string {
  const script = fileURLToPath(new URL(name, import.meta.url));
  return execFileSync(process.execPath, [...process.execArgv, '--expose-gc', script, ...args], {
    encoding: 'utf8',
  });
}

function runPipeline(pipeline: Pipeline, accesses: number): Stage[] {
  return JSON.parse(
    runScript('trace-stages.ts', pipeline, getInputPath(pipeline, WARM_UP), getInputPath(pipeline, accesses)),
  );
}

const runs: (Stage & { accesses: number })[] = [];
try {
  for (const accesses of [WARM_UP, SMALL, LARGE]) {
    runScript(
      'trace-inputs.ts',
      String(accesses),
      getInputPath('library', accesses),
      getInputPath('trace', accesses),
    );
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const pipeline of ['library', 'panel', 'trace'] as const) {
      for (const accesses of [SMALL, LARGE]) {
        runs.push(...runPipeline(pipeline, accesses).map((stage) => ({ ...stage, accesses })));
      }
    }
  }
} finally {
  rmSync(directory, { recursive: true });
}

function getMedians(name: string, metric: 'milliseconds' | 'peakBytes'): number[] {
  return [SMALL, LARGE].map((accesses) =>
    computeMedian(
      runs
        .filter((stage) => stage.name === name && stage.accesses === accesses)
        .map((stage) => stage[metric]),
    ),
  );
}

const names = new Set(runs.map(({ name }) => name));
names.delete('replay');
const printGrowthRow = startTable(
  `Import and sizing, from ${formatInteger(SMALL)} accesses to ${formatInteger(LARGE)}`,
  ['Stage', 'CPU ms', 'Time', 'Peak MB so far', 'Memory'],
);
for (const name of names) {
  const time = getMedians(name, 'milliseconds');
  const memory = getMedians(name, 'peakBytes').map((bytes) => bytes / 1e6);
  printGrowthRow(
    name,
    time.map(formatInteger).join(' → '),
    formatRatio(time[1] / time[0]),
    memory.map(formatInteger).join(' → '),
    formatRatio(memory[1] / memory[0]),
  );
}

const replay = getMedians('replay', 'milliseconds');
const printCostRow = startTable(
  `The whole curve, in replays through an LruCache (${replay.map(formatInteger).join(' and ')} ms)`,
  ['Stage', formatInteger(SMALL), formatInteger(LARGE)],
);
for (const name of ['lruHits, every size', 'The Sizing view, with the optimum']) {
  printCostRow(
    name,
    ...getMedians(name, 'milliseconds').map((time, index) => formatRatio(time / replay[index])),
  );
}
