import type { CDPSession } from '@playwright/test';
import type { DevToolsWindow } from '../extension/e2e/harness/devtools-window.js';
import type { Lens } from '../extension/e2e/harness/lens.js';
import { computeMedian, formatInteger, formatRatio, startTable } from './report.js';
import { WATCHED_PAGE } from './watched-page.js';

/** Half the accesses hit, and every miss is on a key never seen before: two events an access, on average. */
const SOURCE = `${WATCHED_PAGE}
  import { LruCache } from 'lru-lens';
  const cache = new LruCache({ name: 'stream', maxSize: 1000 });
  let nextId = 0;
  window.emit = async (events, toKey, afterEach) => {
    const before = await waitForReplay();
    const start = performance.now();
    for (let left = events / 4; left > 0; left--) {
      const key = toKey(nextId++);
      cache.get(key);
      afterEach?.();
      // An eviction and its put are one operation, and so one message.
      cache.set(key, left);
      afterEach?.();
      cache.get(key);
      afterEach?.();
    }
    const sent = (await waitForReplay()) - before;
    return (sent / (performance.now() - start)) * 1000;
  };
  window.getHits = () => cache.info().hits;
`;

const KEYS = { integer: '(id) => id', string: '(id) => "user:" + id' };

/** Fails unless the panel shows the page's own count of hits, and no gap. */
async function checkPanel({ page, panel }: DevToolsWindow): Promise<void> {
  await panel
    .getByText(formatInteger(await page.evaluate('getHits()')))
    .first()
    .waitFor();
  if ((await panel.getByText(/dropped/).count()) > 0)
    throw new Error('The panel says that events were dropped');
}

export async function measureThroughput(lens: Lens): Promise<void> {
  const columns = ['Keys', 'Batched, events a second', 'A message an operation', 'Ratio'];
  const printRow = startTable('Page to replayed state in DevTools, while recording', columns);
  for (const [keyType, toKey] of Object.entries(KEYS)) {
    const view = await lens.open(SOURCE);
    await view.page.evaluate(`emit(200000, ${toKey})`);
    await view.panel.getByRole('button', { name: 'Record', exact: true }).click();
    const batched: number[] = [];
    const single: number[] = [];
    for (let round = 0; round < 3; round++) {
      batched.push(await view.page.evaluate(`emit(1000000, ${toKey})`));
      single.push(await view.page.evaluate(`emit(10000, ${toKey}, agent.flush)`));
    }
    await checkPanel(view);
    await lens.reset();
    const gain = computeMedian(batched) / computeMedian(single);
    printRow(
      keyType,
      formatInteger(computeMedian(batched)),
      formatInteger(computeMedian(single)),
      `${formatInteger(gain)}×`,
    );
  }
}

/** The heap in use after a full collection, typed arrays included. */
async function measureHeapMegabytes(session: CDPSession): Promise<number> {
  await session.send('HeapProfiler.collectGarbage');
  await session.send('HeapProfiler.collectGarbage');
  const usage = await session.send('Runtime.getHeapUsage');
  return (usage.usedSize + usage.backingStorageSize) / 1e6;
}

export async function measureLongRun(lens: Lens): Promise<void> {
  const printRow = startTable('Heap over a long run of ever new keys', [
    'Side',
    '2 million events, MB',
    '10 million, MB',
    'Ratio',
  ]);
  const view = await lens.open(SOURCE);
  const sessions = [
    await lens.context.newCDPSession(view.page),
    await lens.context.newCDPSession(view.panel),
  ];
  const measureHeapsAfter = async (events: number): Promise<number[]> => {
    for (let sent = 0; sent < events; sent += 250_000)
      await view.page.evaluate(`emit(250000, ${KEYS.string})`);
    await checkPanel(view);
    return Promise.all(sessions.map(measureHeapMegabytes));
  };
  const early = await measureHeapsAfter(2_000_000);
  const late = await measureHeapsAfter(8_000_000);
  await lens.reset();
  for (const [index, side] of ['page', 'panel'].entries()) {
    printRow(side, early[index].toFixed(1), late[index].toFixed(1), formatRatio(late[index] / early[index]));
  }
}
