import { getCells, getGrid, getRecencyList } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

test('a narrow table keeps the arguments of its keys, and reuses its rows after a jump', async ({ lens }) => {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    window.f = memoize((n) => n, { name: 'aFunctionWhoseNameFillsTheColumn', maxSize: 500 });
    for (let n = 1; n <= 500; n++) f(n);
  `);
  const { panel } = view;
  const table = getGrid(panel, 'Entries');
  await view.resize({ width: 400, height: 500 });
  await expect(getCells(table, 2).first().getByText('500')).toBeInViewport({ ratio: 1 });

  const row = await table.getByRole('row').nth(5).elementHandle();
  await table.getByRole('rowgroup').evaluate((scroller) => scroller.scrollTo(0, 4000));
  await expect(table).toContainText('(300)');
  expect(await row.evaluate((element) => element.isConnected)).toBe(true);

  await test.step('the next entry to be evicted is not rendered twice', async () => {
    const end = panel.getByTitle('Go to the next out entry');
    await end.click();
    await expect(getRecencyList(panel).getByText('next out')).toBeVisible();
    await expect(end.getByText('next out')).toBeHidden();
  });
});

test('short values leave their width to long keys, and a narrow panel keeps its tab in view', async ({
  lens,
}) => {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    window.search = memoize(({ page }) => page, { name: 'search', key: 'structural' });
    for (const page of [1, 2]) search({ page, sort: 'price', tag: 'sale' });
  `);
  const { panel } = view;
  const table = getGrid(panel, 'Entries');
  const getKeyToValueWidthRatio = async () => {
    const [key, value] = await Promise.all(
      [2, 3].map((column) => getCells(table, column).first().boundingBox()),
    );
    return Math.round(key.width / value.width);
  };
  await expect.poll(getKeyToValueWidthRatio).toBe(3);
  await view.page.evaluate(`search({ page: 'a value that needs more room' })`);
  await expect.poll(getKeyToValueWidthRatio).toBe(1);

  const [first, last] = ['Entries', 'Compare'].map((name) => panel.getByRole('tab', { name }));
  await last.click();
  await view.resize({ width: 300, height: 500 });
  await expect(last).toBeInViewport({ ratio: 0.9 });
  await expect(first).not.toBeInViewport();
  await panel.getByRole('button', { name: 'More tabs' }).click();
  await panel.getByRole('menuitemcheckbox', { name: 'Entries' }).click();
  await expect(first).toBeInViewport({ ratio: 0.9 });
});

test('no number is truncated, and the spaces of a key are kept', async ({ lens }) => {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { LruCache } from 'lru-lens';
    const { now } = Date;
    window.lag = 250_000;
    Date.now = () => now() - lag;
    window.tiles = new LruCache({ name: 'tiles', maxWeight: 1e10, weigh: (bytes) => bytes });
    for (let hit = 0; hit <= 123_456; hit++) tiles.get('a  b') ?? tiles.set('a  b', 1_536_000_000);
  `);
  const table = getGrid(view.panel, 'Entries');
  const row = table.getByRole('row').nth(1);
  const readTruncatedCells = () =>
    row.evaluate(({ children }) =>
      [...children].filter((cell) => cell.scrollWidth > cell.clientWidth).map((cell) => cell.textContent),
    );
  await expect(row.getByTitle('1,536,000,000')).toHaveText('1.54G');
  expect(await getCells(table, 2).first().innerText()).toBe('"a  b"');
  await view.page.evaluate(`tiles.set('a  b', 1), lag = 0`);
  await expect(row).toContainText(/123,456.*4\.\d min/);
  expect(await readTruncatedCells()).toEqual([]);

  await view.resize({ width: 400, height: 500 });
  await expect(row.getByTitle('123,456')).toHaveText('123K');
  expect(await readTruncatedCells()).toEqual([]);
});

test("in a narrow table, a step's badge leaves the key readable", async ({ lens }) => {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { LruCache } from 'lru-lens';
    window.pages = new LruCache({ name: 'pages' });
    for (const id of [6001, 6002]) pages.set('https://shop.example.com/products/' + id + '?size=large', id);
    pages.delete('https://shop.example.com/products/6002?size=large');
  `);
  const table = getGrid(view.panel, 'Entries');
  await view.resize({ width: 400, height: 500 });
  await expect(table).toHaveAttribute('aria-rowcount', '2');
  await view.panel.getByRole('button', { name: 'Previous event' }).click();
  await expect(getCells(table, 3).first()).toContainText('deleted next');
  await expect(getCells(table, 2).first().getByText('6002')).toBeInViewport({ ratio: 1 });
});

test('the details of an entry fold its key, start with the reason for its miss, and leave the table rows', async ({
  lens,
}) => {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    window.measure = memoize((text, n) => 1000 + n, { name: 'measure' });
    for (let n = 30; n > 0; n--) measure('a long key '.repeat(20), n);
  `);
  const table = getGrid(view.panel, 'Entries');
  const details = view.panel.getByRole('region', { name: 'Entry details' });
  const headings = details.getByRole('heading');
  const getKeyHeight = async () => (await headings.first().boundingBox()).height;
  await view.resize({ width: 400, height: 620 });
  await table.getByText('1013').click();
  await expect(headings).toHaveText([/13\)$/, /^Why did this miss/, 'Value', 'History']);
  for (const size of [
    { width: 400, height: 620 },
    { width: 400, height: 340 },
    { width: 900, height: 280 },
  ]) {
    await view.resize(size);
    await expect(headings.nth(1)).toBeInViewport({ ratio: 1 });
    await expect(table.getByText('1013')).toBeInViewport({ ratio: 1 });
    expect((await table.getByRole('rowgroup').boundingBox()).height).toBeGreaterThanOrEqual(60);
    await expect.poll(getKeyHeight).toBeLessThan(45);
  }
  await details.getByRole('button', { name: 'Full key' }).click();
  await expect.poll(getKeyHeight).toBeGreaterThan(60);
});
