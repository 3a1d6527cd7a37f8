import type { Frame } from '@playwright/test';
import { expectKeys } from './harness/panel-checks.js';
import { getButton, getCells, getGrid, getSummary, readRenderedTexts } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const APPLICATION = `
  import 'lru-lens/devtools';
  import { LruCache, memoize } from 'lru-lens';
  const spin = (milliseconds) => {
    for (const end = performance.now() + milliseconds; performance.now() < end; );
  };
  window.idle = Array.from({ length: 8 }, (_, n) => memoize((x) => x, { name: 'idle' + n }));
  window.images = new LruCache({ name: 'images' }).set('logo', new Uint8Array(2e6)).set('dot', 1);
  window.layout = memoize((width) => (spin(40), 'x'.repeat(1000) + width), { name: 'layout', maxSize: 1 });
  window.search = memoize((options, page) => page, { name: 'search' });
  for (const width of [1, 1, 2, 1]) layout(width);
  search({ filter: { open: true } }, 1);`;

const getOverview = (panel: Frame) => panel.getByRole('treegrid', { name: 'Overview' });

async function readCell(panel: Frame, name: string, column: string): Promise<string | null> {
  const titles = await getOverview(panel).getByRole('columnheader').allTextContents();
  const row = getOverview(panel).getByRole('row').filter({ hasText: name });
  return getCells(row, titles.indexOf(column) + 1).textContent();
}

test('the Overview opens on many caches, counts from now, travels, filters and leads to a cache', async ({
  lens,
}) => {
  const { panel, page } = await lens.open(APPLICATION);
  const names = getCells(getOverview(panel), 1);
  const expectCell = (name: string, column: string) => expect.poll(() => readCell(panel, name, column));
  await expect(panel.getByRole('tab').first()).toHaveText('Overview');
  await expect(names.first()).toHaveText('layout');
  await expectCell('layout', 'Hit rate').toBe('25%');
  await expectCell('layout', 'Saved').toMatch(/^\d+ ms$/);
  await expectCell('images', 'Memory').toBe('≈2.0 MB');
  await expectCell('images', 'Miss time').toBe('–');

  await getButton(panel, 'Count from now').click();
  await expectCell('layout', 'Calls').toBe('0');
  await page.evaluate('idle[3](1), idle[3](1), layout(1)');
  await expect(names.first()).toHaveText('idle3');
  await expect(panel.getByRole('toolbar', { name: 'Overview' })).toContainText('2 hits, 1 miss in 1 cache');
  expect(await page.evaluate('layout.cacheInfo()')).toMatchObject({ hits: 2, misses: 3 });

  await getButton(panel, 'Count all').click();
  await expectCell('layout', 'Calls').toBe('5');
  await names.first().click();
  await getButton(panel, 'Previous event').click();
  await expectCell('layout', 'Calls').toBe('4');
  await expectCell('images', 'Memory').toBe('–');
  await getButton(panel, 'Back to live').click();

  await getOverview(panel).getByRole('button', { name: 'Cache' }).click();
  await expect(names.first()).toHaveText('idle0');
  await panel.getByRole('searchbox', { name: 'Filter' }).fill('ima');
  await expect(names).toHaveText(['images']);
  await names.first().dblclick();
  await expectKeys(panel, ['"dot"', '"logo"']);
});

test('memory shows for a cache, its entries and its sizes, and a miss names what changed', async ({
  lens,
}) => {
  const { panel, page } = await lens.open(APPLICATION);
  await expect(getOverview(panel)).toBeVisible();
  await panel.getByRole('treeitem', { name: 'images' }).click();
  await expect(getSummary(panel)).toContainText('Memory ≈2.0 MB');
  const rows = getGrid(panel, 'Entries').getByRole('row');
  await expect(rows.last()).toContainText('≈2.0 MB');
  await getGrid(panel, 'Entries').getByRole('button', { name: 'Memory' }).click();
  await expectKeys(panel, ['"logo"', '"dot"']);
  await rows.nth(1).click();
  await expect(panel.getByRole('region', { name: 'Entry details' })).toContainText('≈2.0 MB');

  // A large cache is measured only on request.
  await page.evaluate(
    'images.resize(Infinity); for (let n = 0; n < 6000; n++) images.set(n, new Uint8Array(1000))',
  );
  await getSummary(panel).getByRole('button', { name: 'Estimate', exact: true }).click();
  await expect(getSummary(panel)).toContainText(/Memory ≈[89]\.\d MB/);
  // Its estimate stays, with its time, until the cache outgrows it.
  await page.evaluate('for (let n = 6000; n < 7000; n++) images.set(n, 0)');
  await expect(getSummary(panel)).toContainText(/Memory ≈[89]\.\d MB at \d/);
  await page.evaluate('for (let n = 7000; n < 9000; n++) images.set(n, 0)');
  await expect(getSummary(panel)).toContainText('Memory Estimate');
  await panel.getByRole('tab', { name: 'Overview' }).click();
  await expect.poll(() => readCell(panel, 'images', 'Memory')).toBe('–');
  await panel.getByRole('tab', { name: 'Entries' }).click();

  await panel.getByRole('treeitem', { name: 'search' }).click();
  await page.evaluate('search({ filter: { open: true } }, 2)');
  await expect(rows).toHaveCount(3);
  await rows.nth(1).click();
  await expect(panel.getByRole('list', { name: 'Differences' }).getByRole('listitem')).toHaveText([
    'page: 1 → 2',
    'options is a new object with equal content',
    'options.filter is a new object with equal content',
  ]);

  await panel.getByRole('treeitem', { name: 'layout' }).click();
  await panel.getByRole('tab', { name: 'Sizing' }).click();
  await expect(
    panel.getByText(/That would take about 1\.\d kB more memory and save about \d+ ms/),
  ).toBeVisible();
});

test('long names are truncated in their common prefix', async ({ lens }) => {
  const ends = ['Index', 'Payload', 'Coordinate', 'DataKey', 'Label', 'Points', 'Ticks', 'Trigger'];
  const start = 'selectTheActiveTooltipOfTheChartThatThePointerIsOver';
  const devtools = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    window.all = ${JSON.stringify(ends)}.map((end) => memoize((x) => x, { name: '${start}' + end }));`);
  await devtools.resize({ width: 724, height: 500 });
  await getOverview(devtools.panel).getByRole('button', { name: 'Cache' }).click();
  const names = getCells(getOverview(devtools.panel), 1);
  await expect(names).toHaveText(ends.toSorted().map((end) => new RegExp(`^….*${end}$`)));
  await expect(names.first()).toHaveAttribute('title', `${start}Coordinate`);
  await expect
    .poll(() => readRenderedTexts(devtools.panel.locator('.lru-cache-name')))
    .toEqual(ends.map((end) => expect.stringContaining(end.slice(0, 7))));
});
