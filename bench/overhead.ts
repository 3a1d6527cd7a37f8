import type { Page } from '@playwright/test';
import type { Lens } from '../extension/e2e/harness/lens.js';
import { formatRatio, startTable } from './report.js';
import { addWorkerPage, type CandidateProcess, createPageProcess, runBenchmark } from './runner.js';
import { createSpec, formatTitle, KEY_TYPES } from './speed.js';
import { WATCHED_PAGE } from './watched-page.js';
import type { KeyType } from './worker/keys.js';
import type { BenchmarkSpec, Round } from './worker/worker.js';
import { createSkewedWorkload, loadTraceWorkloads, type Workload } from './workloads.js';

/** Times a round as the main thread's CPU time, content script included, until `flushExpression` resolves. */
async function createCpuTimedProcess(
  page: Page,
  spec: BenchmarkSpec,
  flushExpression: string,
): Promise<CandidateProcess> {
  const candidateProcess = await createPageProcess(page, spec);
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const readBusyMs = async (): Promise<number> => {
    await page.evaluate(flushExpression);
    const { metrics } = await session.send('Performance.getMetrics');
    return (metrics.find(({ name }) => name === 'ThreadTime')?.value ?? Number.NaN) * 1000;
  };
  return {
    async runRound(): Promise<Round> {
      const before = await readBusyMs();
      const round = await candidateProcess.runRound();
      return { ...round, ms: (await readBusyMs()) - before };
    },
    close: async () => session.detach(),
  };
}

export async function measureDevtoolsOverhead(lens: Lens): Promise<void> {
  const columns = ['What', 'Workload', 'Keys', 'Without, ns', 'No panel', 'Panel open'];
  const printRow = startTable('Page time with the devtools imported, in Chromium', columns);
  const sources = ['', `import 'lru-lens/devtools';`, WATCHED_PAGE];
  const urls = await Promise.all(sources.map((source) => addWorkerPage(lens, source)));
  const cases: { workload: Workload; arity: number; returnsObjects?: boolean; keyTypes?: KeyType[] }[] = [
    ...[...loadTraceWorkloads('web07', 1200), createSkewedWorkload(100), createSkewedWorkload(100_000)].map(
      (workload) => ({ workload, arity: 0 }),
    ),
    { workload: createSkewedWorkload(1000), arity: 1 },
    { workload: createSkewedWorkload(1000), arity: 2 },
    { workload: createSkewedWorkload(1000), arity: 1, returnsObjects: true },
    // Each miss snapshots its argument, for "Why did this miss?".
    { workload: createSkewedWorkload(1000), arity: 1, keyTypes: ['query'] },
  ];
  for (const { workload, arity, returnsObjects, keyTypes = KEY_TYPES } of cases) {
    for (const keyType of keyTypes) {
      // Long rounds, so that the fixed cost of asking for the time is small beside them.
      const spec = {
        ...createSpec(workload, keyType, arity),
        returnsObjects,
        iterations: Math.ceil(300_000 / workload.ids.length),
      };
      const processes = [
        await createCpuTimedProcess(await lens.openPage({ url: urls[0] }), spec, '0'),
        await createCpuTimedProcess(await lens.openPage({ url: urls[1] }), spec, '0'),
        await createCpuTimedProcess((await lens.open({ url: urls[2] })).page, spec, 'waitForReplay()'),
      ];
      const [plain, imported, watched] = await runBenchmark(processes);
      await lens.reset();
      const subject =
        arity === 0 ? '`LruCache`' : `\`memoize\`, ${arity}${returnsObjects ? ', object results' : ''}`;
      const ratios = [imported, watched].map((time) => formatRatio(time / plain));
      printRow(subject, formatTitle(workload), keyType, plain.toFixed(1), ...ratios);
    }
  }
}
