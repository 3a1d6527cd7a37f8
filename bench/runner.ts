import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { build } from 'esbuild';
import type { Lens } from '../extension/e2e/harness/lens.js';
import { ROOT } from '../scripts/paths.js';
import type { BenchmarkSpec, Round } from './worker/worker.js';

/** A benchmark runs MAX_ROUNDS, or stops after at least MIN_ROUNDS once TIME_BUDGET_MS has elapsed. */
const MIN_ROUNDS = 11;
const MAX_ROUNDS = 80;
const TIME_BUDGET_MS = 3000;
/** A peer whose best round takes this many times the fastest peer's, after warm-up, is dropped. */
const MAX_SLOWDOWN = 4;
const WARM_UP_ROUNDS = 3;

/** One candidate, prepared, in a process or page of its own. */
export interface CandidateProcess {
  runRound(): Promise<Round>;
  close(): Promise<void>;
}

export interface Engine {
  name: string;
  open(spec: BenchmarkSpec): Promise<CandidateProcess>;
}

/** Compiles a script for Node, which then imports the built library and the peers as an application would. */
export async function compileForNode(name: string): Promise<string> {
  const outfile = join(ROOT, 'dist', 'bench', `${name}.js`);
  const entryPoints = [join(ROOT, 'bench', 'worker', `${name}.ts`)];
  await build({
    entryPoints,
    outfile,
    bundle: true,
    format: 'esm',
    target: 'es2025',
    packages: 'external',
    tsconfigRaw: {},
  });
  return outfile;
}

export async function createNodeEngine(): Promise<Engine> {
  const script = await compileForNode('node-worker');
  return {
    name: 'Node',
    async open(spec: BenchmarkSpec): Promise<CandidateProcess> {
      const child = fork(script, { execArgv: [] });
      const sendRequest = async (message: BenchmarkSpec | 'round'): Promise<Round> => {
        child.send(message);
        return (await once(child, 'message'))[0];
      };
      await sendRequest(spec);
      return { runRound: () => sendRequest('round'), close: async () => void child.kill() };
    },
  };
}

const WORKER_SOURCE = `import { worker } from './bench/worker/worker.js'; window.worker = worker;`;

/** Serves the worker, after any other source, as a minified production bundle. Returns the page's address. */
export async function addWorkerPage(lens: Lens, before = ''): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents: before + WORKER_SOURCE, resolveDir: ROOT },
    tsconfig: join(ROOT, 'tsconfig.json'),
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  return lens.site.add({
    body: '<script type="module" src="worker.js"></script>',
    files: { 'worker.js': outputFiles[0].text },
    // Isolation gives `performance.now()` its finest resolution.
    headers: { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' },
  });
}

export async function createPageProcess(page: Page, spec: BenchmarkSpec): Promise<CandidateProcess> {
  await page.evaluate(`worker.prepare(JSON.parse(${JSON.stringify(JSON.stringify(spec))}))`);
  return { runRound: () => page.evaluate('worker.runRound()'), close: () => page.close() };
}

export async function createChromiumEngine(lens: Lens): Promise<Engine> {
  const url = await addWorkerPage(lens);
  return { name: 'Chromium', open: async (spec) => createPageProcess(await lens.openPage({ url }), spec) };
}

/**
 * Runs `processes` in interleaved rounds, then closes them. Returns each one's ns per access in its fastest
 * round. Other work on the machine only ever adds time, and adds it to most rounds, so a median would measure that.
 *
 * @param dropsSlowCandidates Stops any process but the first that exceeds MAX_SLOWDOWN. Their time is Infinity.
 */
export async function runBenchmark(
  processes: CandidateProcess[],
  dropsSlowCandidates = false,
): Promise<number[]> {
  const best = processes.map(() => Infinity);
  const end = performance.now() + TIME_BUDGET_MS;
  let running = [...processes.keys()];
  try {
    for (let round = 0; round < (performance.now() < end ? MAX_ROUNDS : MIN_ROUNDS); round++) {
      const hits = new Set<number>();
      for (const offset of running.keys()) {
        // A different process runs first in each round.
        const processIndex = running[(offset + round) % running.length];
        const result = await processes[processIndex].runRound();
        hits.add(result.hits);
        best[processIndex] = Math.min(best[processIndex], (result.ms * 1e6) / result.accesses);
      }
      if (hits.size > 1) throw new Error(`The candidates' hit counts differ: ${[...hits].join(', ')}`);
      if (dropsSlowCandidates && round >= WARM_UP_ROUNDS) {
        const limit = MAX_SLOWDOWN * Math.min(...best.slice(1));
        running = running.filter((processIndex) => processIndex === 0 || best[processIndex] <= limit);
      }
    }
  } finally {
    for (const processIndex of processes) await processIndex.close();
  }
  return best.map((time, processIndex) => (running.includes(processIndex) ? time : Infinity));
}
