// From starting a development server with nothing cached to an application on the screen.

import { rmSync } from 'node:fs';
import type { Lens } from '../extension/e2e/harness/lens.js';
import { type Bundler, ShopProject } from '../extension/e2e/harness/shop-project.js';
import { APPLICATIONS, LIBRARIES } from './applications.js';
import { computeMedian, formatInteger, formatRatio, startTable } from './report.js';

const ROUNDS = 5;
/** webpack holds a page's request until it has compiled, which on a busy machine outlasts the usual 30 s. */
const TIMEOUT_MS = 300_000;

async function measureStartup(
  lens: Lens,
  shop: ShopProject,
  bundler: Bundler,
  plain: boolean,
): Promise<number> {
  rmSync(shop.getPath('node_modules/.vite'), { recursive: true, force: true });
  const page = await lens.context.newPage();
  page.setDefaultTimeout(TIMEOUT_MS);
  const start = performance.now();
  const server = shop.serve(bundler, { plain });
  try {
    await page.goto(await server.url);
    await page.getByRole('status').waitFor();
    return performance.now() - start;
  } finally {
    await page.close();
    await server.stop();
  }
}

async function compareStartup(lens: Lens, shop: ShopProject, bundler: Bundler): Promise<string[]> {
  const cacheDirectory = shop.getPath('node_modules/.transform-cache');
  process.env.LRU_LENS_CACHE_DIR = cacheDirectory;
  const [plainTimes, firstTimes, laterTimes]: number[][] = [[], [], []];
  for (let round = 0; round < ROUNDS; round++) {
    plainTimes.push(await measureStartup(lens, shop, bundler, true));
    rmSync(cacheDirectory, { recursive: true, force: true });
    firstTimes.push(await measureStartup(lens, shop, bundler, false));
    laterTimes.push(await measureStartup(lens, shop, bundler, false));
  }
  const formatMedianRatio = (times: number[]): string =>
    formatRatio(computeMedian(times.map((time, round) => time / plainTimes[round])));
  return [
    bundler,
    formatInteger(computeMedian(plainTimes)),
    ...[firstTimes, laterTimes].map(formatMedianRatio),
  ];
}

/** Measures the shop, which is the first of APPLICATIONS, or else the larger ones. */
export async function measureColdStart(lens: Lens, size: 'small' | 'large'): Promise<void> {
  const shop = new ShopProject({ packages: size === 'small' ? [] : LIBRARIES });
  const [small, ...large] = Object.entries(APPLICATIONS);
  const printRow = startTable('Cold start', [
    'Application',
    'Bundler',
    'Without the plugin, ms',
    'With it, the first time',
    'With its disk cache',
  ]);
  try {
    for (const [application, write] of size === 'small' ? [small] : large) {
      shop.reset();
      write(shop);
      for (const bundler of ['Vite', 'webpack'] as const)
        printRow(application, ...(await compareStartup(lens, shop, bundler)));
    }
  } finally {
    shop.remove();
  }
}
