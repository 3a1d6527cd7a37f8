// The debugger's analyses beside replay itself, and its views in real DevTools beside a tenth of the calls.

import { Lens } from '../extension/e2e/harness/lens.js';
import { CallTree } from '../runtime/analysis/calls/index.js';
import { Findings } from '../runtime/analysis/findings/index.js';
import { KeyMap } from '../runtime/analysis/key-map/index.js';
import { LruCache, memoize } from '../runtime/index.js';
import type { Timeline } from '../runtime/replay/index.js';
import { startRecorder } from '../runtime/trace/recording/index.js';
import { DRIVER } from './panel-scenarios.js';
import { computeMedian, formatInteger, formatRatio, startTable } from './report.js';

const ROUNDS = 3;
const FRAMES = 30;

/** Each makes about a million events. */
const WORKLOADS: Record<string, () => void> = {
  'A loop that thrashes'(): void {
    const cache = new LruCache<number, number>({ maxSize: 1000 });
    for (let iteration = 0; iteration < 333_000; iteration++)
      cache.get(iteration % 1200) ?? cache.set(iteration % 1200, 1);
  },
  'A recursion that thrashes'(): void {
    const fib = memoize((n: number): number => (n < 2 ? n : fib(n - 1) + fib(n - 2)), { maxSize: 2 });
    fib(35);
  },
};

const ANALYSES: Record<string, (timeline: Timeline) => unknown> = {
  Replay: (timeline) => timeline.slice(0, timeline.log.end),
  Findings: (timeline) => new Findings(timeline).update().list(),
  'Call tree': (timeline) => new CallTree(timeline, 1).update(),
  'Key map': (timeline) => new KeyMap(timeline, [...timeline.caches.keys()].at(-1) as number).update(),
};

function measureCpuNs(run: () => unknown): number {
  const before = process.cpuUsage();
  run();
  const { user, system } = process.cpuUsage(before);
  return (user + system) * 1000;
}

function measureAnalyses(): void {
  const printRow = startTable('Analyses: processor time an event', [
    'Workload',
    'Events',
    ...Object.keys(ANALYSES),
  ]);
  for (const [name, run] of Object.entries(WORKLOADS)) {
    const recorder = startRecorder();
    run();
    recorder.stop();
    const { timeline } = recorder;
    const rounds = Array.from({ length: ROUNDS + 2 }, () =>
      Object.values(ANALYSES).map((analyse) => measureCpuNs(() => analyse(timeline)) / timeline.log.end),
    );
    const times = rounds[0].map((_, index) => computeMedian(rounds.map((round) => round[index])));
    printRow(
      name,
      formatInteger(timeline.log.end),
      ...times.map((time) => `${formatInteger(time)} ns, ${formatRatio(time / times[0])}`),
    );
  }
}

const CANVAS = "document.querySelector('.lru-scroll-canvas')";
const GRAPH = "document.querySelector('.lru-graph')";
const ROWS = "document.querySelector('[role=treegrid] [role=rowgroup]')";
const SEEK = 'type(getSlider(), Math.floor(getScatteredRatio(frame + 1) * getSlider().max))';
const createScrollbarDrag = (scroller: string): string =>
  `${scroller}.scrollTop = getScatteredRatio(frame) * ${scroller}.scrollHeight`;

const SCENARIOS: [view: string, action: string, code: string][] = [
  ['Tree', 'wheel', `${ROWS}.scrollTop += 60`],
  ['Tree', 'drag the scrollbar', createScrollbarDrag(ROWS)],
  ['Tree', 'seek', SEEK],
  ['Flame chart', 'zoom', "press(frame % 6 < 3 ? 'Zoom in' : 'Zoom out')"],
  ['Flame chart', 'drag the scrollbar', createScrollbarDrag(CANVAS)],
  ['Flame chart', 'seek', SEEK],
  ['Graph', 'zoom', "press(frame % 6 < 3 ? 'Zoom in' : 'Zoom out')"],
  ['Graph', 'pan', `${GRAPH}.dispatchEvent(new WheelEvent('wheel', { deltaX: frame % 20 < 10 ? 30 : -30 }))`],
  ['Graph', 'step', 'type(getSlider(), 5000 + frame)'],
  ['Graph', 'seek', SEEK],
];

/** Milliseconds of the panel's main thread for a frame of each scenario. */
async function measureFrameTimes(lens: Lens, calls: number): Promise<number[]> {
  const { page, panel } = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    const fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)), { name: 'fib', maxSize: 0 });
    const down = memoize((n) => (n ? down(n - 1) : 0), { name: 'down', maxSize: 0 });
    window.tenThousandCalls = () => [fib(18), down(1638)];
  `);
  await panel.getByRole('tab', { name: 'Calls' }).click();
  await panel.getByLabel('All caches').check();
  for (let callCount = 10_000; callCount <= calls; callCount += 10_000) {
    await page.evaluate('tenThousandCalls()');
    await panel.getByText(`${formatInteger(callCount)} calls`).waitFor();
  }
  await panel.evaluate(DRIVER);
  const session = await lens.context.newCDPSession(panel);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const readBusyMs = async (): Promise<number> => {
    const { metrics } = await session.send('Performance.getMetrics');
    return 1000 * (metrics.find(({ name }) => name === 'TaskDuration')?.value ?? Number.NaN);
  };
  const times: number[] = [];
  for (const [view, , code] of SCENARIOS) {
    await panel.evaluate(`press('${view}'); reset()`);
    const rounds: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const before = await readBusyMs();
      await panel.evaluate(`eachFrame(${FRAMES}, (frame) => { ${code} })`);
      rounds.push(((await readBusyMs()) - before) / FRAMES);
    }
    times.push(computeMedian(rounds));
  }
  await lens.reset();
  return times;
}

measureAnalyses();
const lens = await Lens.launch();
try {
  const [few, many] = [await measureFrameTimes(lens, 10_000), await measureFrameTimes(lens, 100_000)];
  const printRow = startTable('Calls view: processor time a frame', [
    'Scenario',
    '10,000 calls',
    '100,000 calls',
    'Ratio',
  ]);
  for (const [index, [view, action]] of SCENARIOS.entries()) {
    printRow(
      `${view}: ${action}`,
      `${few[index].toFixed(1)} ms`,
      `${many[index].toFixed(1)} ms`,
      formatRatio(many[index] / few[index]),
    );
  }
} finally {
  await lens.close();
}
