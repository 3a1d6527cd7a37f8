// Importing a log of 5 million accesses in real DevTools.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser } from '@playwright/test';
import { Lens } from '../extension/e2e/harness/lens.js';
import { formatInteger, startTable } from './report.js';
import { generateSkewedLog } from './skewed-keys.js';

const ACCESSES = 5_000_000;
const CAPACITY = ACCESSES / 100;

interface Run {
  threadMs: number;
  clockMs: number;
  longestTaskMs: number;
  summary: string;
}

/** In processor time, which other programs do not stretch. The panel's thread is the busiest of the pages'. */
function findLongestTaskMs(trace: Buffer): number {
  type Event = { name: string; pid: number; tid: number; tdur?: number; args?: { name?: string } };
  const events: Event[] = JSON.parse(String(trace)).traceEvents;
  const threads = events
    .filter(({ name, args }) => name === 'thread_name' && args?.name === 'CrRendererMain')
    .map(({ pid, tid }) =>
      events.filter((event) => event.pid === pid && event.tid === tid).map(({ tdur = 0 }) => tdur),
    );
  const sumDurations = (tasks: number[]): number => tasks.reduce((sum, task) => sum + task, 0);
  const [busiest = [Number.NaN]] = threads.sort((a, b) => sumDurations(b) - sumDurations(a));
  return busiest.reduce((max, task) => Math.max(max, task)) / 1000;
}

async function importLog(file: string): Promise<Run> {
  const lens = await Lens.launch();
  try {
    const { panel } = await lens.open('');
    const session = await lens.context.newCDPSession(panel);
    await session.send('Performance.enable', { timeDomain: 'threadTicks' });
    const readThreadMs = async (): Promise<number> => {
      const { metrics } = await session.send('Performance.getMetrics');
      return 1000 * (metrics.find(({ name }) => name === 'TaskDuration')?.value ?? Number.NaN);
    };
    await panel.locator('.lru-panel input[type=file]').setInputFiles(file);
    await panel.getByRole('dialog').getByLabel('Capacity').fill(String(CAPACITY));
    const browser = lens.context.browser() as Browser;
    await browser.startTracing(undefined, { categories: ['toplevel'] });
    const [threadStart, clockStart] = [await readThreadMs(), performance.now()];
    await panel.getByRole('button', { name: 'Open', exact: true }).click();
    await panel.locator('.lru-trace-name').waitFor({ timeout: 240_000 });
    await panel.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');
    return {
      clockMs: performance.now() - clockStart,
      threadMs: (await readThreadMs()) - threadStart,
      longestTaskMs: findLongestTaskMs(await browser.stopTracing()),
      summary:
        /Hits\s*([\d,]+)/.exec(await panel.getByRole('region', { name: 'Summary' }).innerText())?.[1] ?? '',
    };
  } finally {
    await lens.close();
  }
}

const directory = await mkdtemp(join(tmpdir(), 'lru-lens-log-'));
try {
  const file = join(directory, 'keys.txt');
  await writeFile(file, generateSkewedLog(ACCESSES, ACCESSES / 10));
  const run = await importLog(file);
  if (!run.summary) throw new Error('The panel shows no hit count after the import');
  const printRow = startTable(`Importing ${formatInteger(ACCESSES)} accesses in the panel`, [
    'Measure',
    'ms',
  ]);
  printRow('CPU time of its thread', formatInteger(run.threadMs));
  printRow('Wall-clock time', formatInteger(run.clockMs));
  printRow('CPU time of the longest task', formatInteger(run.longestTaskMs));
} finally {
  await rm(directory, { recursive: true });
}
