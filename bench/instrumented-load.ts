// The load time of real applications under "Instrument and reload", against a plain load with no cache. DevTools shows
// the LRU panel in both.

import type { Page } from '@playwright/test';
import type { DevToolsWindow } from '../extension/e2e/harness/devtools-window.js';
import { getToolbarButton, instrumentAndReload } from '../extension/e2e/harness/instrumentation.js';
import type { Lens } from '../extension/e2e/harness/lens.js';
import { installApplications, REAL_APPLICATIONS } from '../extension/e2e/harness/real-applications.js';
import { StaticServer } from '../extension/e2e/harness/static-server.js';
import { computeMedian, formatInteger, formatRatio, startTable } from './report.js';

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const LOADS_PER_ROUND = 3;
/** DevTools reads the source maps after a load, which must not overlap the next one. */
const IDLE_MS = 3000;

/** Runs in each new document, and records when `selector` first matches. */
function recordReadyTime(selector: string): void {
  const { promise, resolve } = Promise.withResolvers<number>();
  Object.assign(window, { readyTime: promise });
  const observer = new MutationObserver((): void => {
    if (!document.querySelector(selector)) return;
    resolve(performance.now());
    observer.disconnect();
  });
  observer.observe(document, { childList: true, subtree: true });
}

async function readReadyTime(page: Page): Promise<number> {
  const time = await page.evaluate<number>('readyTime');
  await page.waitForTimeout(IDLE_MS);
  return time;
}

async function measureReloads(page: Page): Promise<number[]> {
  const times: number[] = [];
  while (times.length < LOADS_PER_ROUND) {
    await page.reload();
    times.push(await readReadyTime(page));
  }
  return times;
}

async function compareLoads(view: DevToolsWindow): Promise<string[]> {
  const { page, panel } = view;
  const [plain, first, later]: number[][] = [[], [], []];
  for (let round = 0; round < ROUNDS; round++) {
    plain.push(...(await measureReloads(page)));
    await instrumentAndReload(view);
    first.push(await readReadyTime(page));
    later.push(...(await measureReloads(page)));
    await getToolbarButton(panel, 'Stop instrumenting').click();
  }
  const medians = [plain, first, later].map(computeMedian);
  return [...medians.map(formatInteger), formatRatio(medians[2] / medians[0])];
}

export async function measureInstrumentedLoad(lens: Lens): Promise<void> {
  const directory = installApplications();
  const printRow = startTable('Instrumented load', [
    'Application',
    'Plain, ms',
    'First load, ms',
    'Later loads, ms',
    'Ratio',
  ]);
  for (const [name, { build, readySelector }] of Object.entries(REAL_APPLICATIONS)) {
    await using server = await StaticServer.start(build(directory));
    const page = await lens.openPage({ url: server.origin });
    await page.addInitScript(`(${recordReadyTime})(${JSON.stringify(readySelector)})`);
    const session = await lens.context.newCDPSession(page);
    await session.send('Network.enable', { maxTotalBufferSize: 0 });
    await session.send('Network.setCacheDisabled', { cacheDisabled: true });
    printRow(name, ...(await compareLoads(await lens.inspect(page))));
    await lens.reset();
  }
}
