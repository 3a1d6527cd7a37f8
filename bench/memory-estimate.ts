import { execFileSync } from 'node:child_process';
import { build } from 'esbuild';
import type { Lens } from '../extension/e2e/harness/lens.js';
import { ROOT } from '../scripts/paths.js';
import { computeMedian, formatInteger, formatRatio, startTable } from './report.js';
import { compileForNode } from './runner.js';
import { SUBJECT_NAMES } from './worker/memory-subjects.js';

interface Measurement {
  heap: number;
  bytes: number;
  slices: number[];
}

async function measureInChromium(lens: Lens, script: string, subject: string): Promise<Measurement> {
  const page = await lens.openPage({
    body: '<script src="subjects.js"></script>',
    files: { 'subjects.js': script },
  });
  const session = await lens.context.newCDPSession(page);
  async function measureUsedBytes(): Promise<number> {
    for (let pass = 0; pass < 2; pass++) await session.send('HeapProfiler.collectGarbage');
    const { usedSize, backingStorageSize } = await session.send('Runtime.getHeapUsage');
    return usedSize + backingStorageSize;
  }
  const before = await measureUsedBytes();
  await page.evaluate(`void (window.cache = subjects.fillCache(${JSON.stringify(subject)}))`);
  const heap = (await measureUsedBytes()) - before;
  const estimate: Omit<Measurement, 'heap'> = await page.evaluate('subjects.estimateInSlices(cache)');
  await page.close();
  return { heap, ...estimate };
}

/** The estimate of a cache's memory, against what filling it added to the heap. */
export async function measureMemoryEstimate(lens: Lens): Promise<void> {
  const printRow = startTable('Estimated memory', [
    'Values',
    'Engine',
    'Heap, kB',
    'Estimate',
    'Median slice, ms',
  ]);
  const nodeScript = await compileForNode('memory-worker');
  const { outputFiles } = await build({
    entryPoints: ['bench/worker/memory-subjects.ts'],
    absWorkingDir: ROOT,
    globalName: 'subjects',
    bundle: true,
    write: false,
  });
  for (const subject of SUBJECT_NAMES) {
    const measurements: Record<string, Measurement> = {
      Node: JSON.parse(`${execFileSync(process.execPath, ['--expose-gc', nodeScript, subject])}`),
      Chromium: await measureInChromium(lens, outputFiles[0].text, subject),
    };
    for (const [engine, { heap, bytes, slices }] of Object.entries(measurements)) {
      printRow(
        subject,
        engine,
        formatInteger(heap / 1000),
        formatRatio(bytes / heap),
        computeMedian(slices).toFixed(1),
      );
    }
  }
}
