import { getCells, getGrid, getSummary } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const TILES = `
  import 'lru-lens/devtools';
  import { LruCache } from 'lru-lens';
  window.tiles = new LruCache({ name: 'tiles', maxWeight: 5000, weigh: (tile) => tile.length });
  tiles.set('a', 'x'.repeat(1200));
  tiles.set('b', 'x'.repeat(50), { ttl: 7_200_000 });
`;

const getWidth = (locator) =>
  locator.evaluate((element) => Math.round(element.getBoundingClientRect().width));

test('the tab, the column widths and the panes are as they were left', async ({ lens }) => {
  const page = await lens.openPage(TILES);
  const first = await lens.inspect(page);
  const getKeyHeader = (panel) => getGrid(panel, 'Entries').getByRole('columnheader', { name: 'Key' });
  const getDivider = (panel) => panel.getByRole('separator', { name: 'Resize the sidebar' });
  await getDivider(first.panel).press('ArrowRight');
  await expect(getDivider(first.panel)).toHaveAttribute('aria-valuenow', '236');
  const defaultWidth = await getWidth(getKeyHeader(first.panel));
  const { x, y } = await first.panel.locator('.lru-column-handle').nth(1).boundingBox();
  // Just left of the line, which is in the header before.
  await first.devtools.mouse.move(x - 2, y + 5);
  await first.devtools.mouse.down();
  await first.devtools.mouse.move(x - 100, y + 5);
  await first.devtools.mouse.up();
  await expect.poll(() => getWidth(getKeyHeader(first.panel))).toBeLessThan(defaultWidth - 95);
  const dragged = await getWidth(getKeyHeader(first.panel));
  await first.panel.getByRole('tab', { name: 'Events' }).click();
  await first.close({ remember: true });

  const { panel } = await lens.inspect(page);
  await expect(panel.getByRole('tab', { selected: true })).toHaveText('Events');
  await expect(getDivider(panel)).toHaveAttribute('aria-valuenow', '236');
  await panel.getByRole('tab', { name: 'Entries' }).click();
  await expect.poll(() => getWidth(getKeyHeader(panel))).toBe(dragged);
  await panel.locator('.lru-column-handle').nth(1).dblclick();
  await expect.poll(() => getWidth(getKeyHeader(panel))).toBe(defaultWidth);
});

test('a panel in a page remembers its tab over a reload', async ({ plain }) => {
  const page = await plain.openPage(`${TILES}
    import { mountPanel } from 'lru-lens/panel';
    const element = document.body.appendChild(document.createElement('div'));
    element.style.height = '400px';
    mountPanel(element);
  `);
  await page.getByRole('tab', { name: 'Sizing' }).click();
  await page.reload();
  await expect(page.getByRole('tab', { selected: true })).toHaveText('Sizing');
});

for (const year of [2020, 2090]) {
  test(`ages and the time left are by the page's clock, set to ${year}`, async ({ lens }) => {
    const { panel, page } = await lens.open(`
      import 'lru-lens/devtools';
      import { LruCache } from 'lru-lens';
      window.date = Date.UTC(${year}, 0);
      Date.now = () => date + Math.floor(performance.now());
      window.tokens = new LruCache({ name: 'tokens', ttl: 5.5 * 3_600_000 }).set('a', 1);
    `);
    const row = getGrid(panel, 'Entries').getByRole('row').last();
    await expect(row).toHaveText(/ s.*5\.5 h$/);
    await page.evaluate("date += 2 * 3_600_000, tokens.get('a')");
    await expect(row).toHaveText(/2 h.*3\.5 h$/);
  });
}

test('weights, their fill and the ttl of one entry are shown', async ({ lens }) => {
  const { panel, page } = await lens.open(`${TILES}
    import { LRUCache } from 'lru-cache';
    import { observe } from 'lru-lens/adapters';
    window.pages = new LRUCache({ maxSize: 80, sizeCalculation: (text) => text.length });
    observe(pages, { name: 'pages' });
    pages.set('home', 'x'.repeat(20));
  `);
  const table = getGrid(panel, 'Entries');
  await expect(getSummary(panel)).toContainText('Weight 1,250 / 5,000');
  await expect(panel.getByRole('list', { name: 'Recency order' })).not.toContainText('free');
  await expect(panel.getByRole('img', { name: 'Weight 1,250 of 5,000, 25% full' })).toBeVisible();
  await expect(getCells(table, 5)).toHaveText(['50', '1,200']);
  await expect(table.getByRole('row')).toHaveText([/Time left$/, /2 h$/, /never$/]);
  await table.getByRole('button', { name: 'Weight' }).click();
  await expect(getCells(table, 5)).toHaveText(['1,200', '50']);

  await panel.getByRole('treeitem', { name: 'pages' }).click();
  await page.evaluate("pages.set('about', 'x'.repeat(30)), 0");
  await expect(getSummary(panel)).toContainText('Weight 50 / 80');
  await expect(getCells(table, 5)).toHaveText(['30', '20']);
});
