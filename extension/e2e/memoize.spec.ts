import { getCells, getGrid } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const source = `
  import 'lru-lens/devtools';
  import { memoize, memoized } from 'lru-lens';
  import { localStorageStore } from 'lru-lens/persist';

  window.pending = {};
  window.loadUser = memoize((id) => new Promise((resolve, reject) => { pending[id] = { resolve, reject }; }), { name: 'loadUser' });

  window.price = memoize((item) => item.length, { name: 'price', maxSize: 2, ttl: 3_600_000 });

  class Shape {
    constructor(public side) {}
    @memoized get area() { return this.side ** 2; }
  }
  window.shapes = [2, 3, 4].map((side) => new Shape(side));

  window.faults = [];
  window.render = memoize(({ page }) => (page === 2 ? document.body : 'page ' + page), {
    name: 'render',
    store: localStorageStore('panel-spec'),
    onError: (error) => faults.push(error.message),
  });

  window.smallest = memoize((list) => list.sort()[0], { name: 'smallest', checkMutation: true });
`;

test('the panel shows promises, expiry, instances, stores and mutations', async ({ lens }) => {
  const view = await lens.open(source);
  const { panel, page } = view;
  const entries = getGrid(panel, 'Entries');
  const getRow = (key: string) => entries.getByRole('row').filter({ hasText: key });
  const showCacheTab = async (name: string, tab: string) => {
    await panel.getByRole('treeitem', { name }).first().click();
    await panel.getByRole('tab', { name: tab }).click();
  };

  await test.step('a promise is pending, then its value, and an edit still gives a promise', async () => {
    await showCacheTab('loadUser', 'Entries');
    await page.evaluate('loadUser(1); void loadUser(2).catch(() => {})');
    await expect(getRow('loadUser(1)')).toContainText('pending');
    await expect(getRow('loadUser(2)')).toContainText('pending');
    await page.evaluate(`pending[1].resolve('Ada'); pending[2].reject(new Error('offline'))`);
    await expect(getCells(entries, 3)).toHaveText(['"Ada"']);
    await getCells(entries, 3).dblclick();
    await entries.getByRole('textbox').fill('"Grace"');
    await entries.getByRole('textbox').press('Enter');
    await expect(getRow('loadUser(1)')).toContainText('edited');
    expect(await page.evaluate('loadUser(1).then((name) => name + "!")')).toBe('Grace!');
  });

  await test.step('an entry has its time left, and an expiry is not an eviction', async () => {
    await showCacheTab('price', 'Entries');
    await page.evaluate(`price('tea'); price('milk'); price('bread')`);
    await expect(entries.getByRole('columnheader').last()).toHaveText('Time left');
    await expect(getRow('price("bread")').getByRole('gridcell').last()).toHaveText(/^(59|60) min$|^1 h$/);
    await page.evaluate(`{
      const { now } = Date;
      Date.now = () => now() + 3_600_000;
      price('milk');
      Date.now = now;
    }`);
    await panel.getByRole('tab', { name: 'Events' }).click();
    const removals = getGrid(panel, 'Events')
      .getByRole('row')
      .filter({ hasText: /eviction|expiry/ });
    await expect(removals).toHaveText([
      /eviction.*price\("tea"\)/,
      /expiry.*price\("milk"\)/,
      /expiry.*price\("bread"\)/,
    ]);
  });

  await test.step("a getter's instances are one group", async () => {
    await page.evaluate('shapes.map((shape) => shape.area)');
    const group = panel.getByRole('treeitem', { name: /Shape\.area.*×3/ });
    await showCacheTab('Shape.area', 'Entries');
    await expect(group).toBeVisible();
  });

  await test.step('a store error and a mutation are findings', async () => {
    await page.evaluate('render({ page: 1 }); void render({ page: 2 }); smallest([3, 1, 2])');
    await showCacheTab('render', 'Findings');
    await expect(panel.getByText('Store error: a persistence operation failed')).toBeVisible();
    await expect(panel.getByText('it contains an instance of HTMLBodyElement')).toBeVisible();
    expect(await page.evaluate('faults.length')).toBe(1);
    await showCacheTab('smallest', 'Findings');
    await expect(panel.getByText('the function mutates its arguments')).toBeVisible();
  });

  await test.step('after a reload the stored entry is back, and marked', async () => {
    await page.reload();
    await expect(panel.getByRole('treeitem', { name: 'Shape.area' })).toHaveCount(0);
    await showCacheTab('render', 'Entries');
    await expect(getCells(entries, 2)).toHaveText(['render({page: 1})']);
    await expect(getRow('page 1')).toContainText('from store');
  });
});

test('the panel says what was not stored, and what a structural key compares by identity', async ({
  lens,
}) => {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    class Point { x = 1; }
    const tile = memoize(async ({ size }) => (size ? 'x'.repeat(size) : null), {
      name: 'tile', key: 'structural', maxWeight: 10, weigh: (text) => text.length, cacheIf: (text) => text !== null,
    });
    for (const size of [0, 0, 11, 11]) await tile({ size });
    await tile({ size: 3, at: new Point() });
  `);
  const { panel } = view;
  await panel.getByRole('tab', { name: 'Events' }).click();
  const rows = panel.getByRole('row');
  await expect(rows.filter({ hasText: 'Compared by identity: an instance of Point' })).toHaveCount(1);
  for (const [size, cause] of [
    [0, 'cacheIf rejected the result'],
    [11, 'the value was heavier than the cache allows'],
  ]) {
    await rows
      .filter({ hasText: `misstile({size: ${size}})` })
      .last()
      .click();
    await expect(panel.locator('[data-cause]').first()).toContainText(`Not stored, because ${cause}`);
  }
});
