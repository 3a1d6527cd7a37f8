import { expectKeys } from './harness/panel-checks.js';
import { expect, test } from './harness/test.js';

test('the sidebar starts with the set-up, groups caches of one name, and works by keyboard with many caches', async ({
  lens,
}) => {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { LruCache } from 'lru-lens';
    window.kept = [];
    window.make = (name, key) => {
      const cache = new LruCache({ name }).set(key, 0);
      for (const each of [key, key, key, 'absent']) cache.get(each);
      kept.push(cache);
    };
  `);
  const { panel } = view;
  const tree = panel.getByRole('tree', { name: 'Caches' });
  const items = tree.getByRole('treeitem');
  await expect(panel.locator('pre')).toContainText('plugins: [lruLens()]');

  await view.page.evaluate("make('first', 0); for (let key = 1; key <= 130; key++) make('row', key)");
  await expect(items).toHaveText([/^first +75%$/, /^row ×130 75%$/]);
  await expectKeys(panel, [0]);

  for (const key of ['ArrowDown', 'ArrowRight', 'ArrowDown', 'ArrowDown']) await tree.press(key);
  await expect(tree.getByRole('treeitem', { selected: true })).toContainText('row #2');
  await expectKeys(panel, [2]);
  await tree.press('End');
  await expect(items.last()).toHaveText('30 more, not listed');
  for (const key of ['ArrowLeft', 'ArrowLeft']) await tree.press(key);
  await expect(items).toHaveCount(2);

  await view.page.evaluate("for (let key = 1; key <= 1500; key++) make('cache' + key, key)");
  // Each cache has six events, and the unregistered ones none.
  await expect(panel.getByRole('toolbar', { name: 'Time travel' })).toContainText('9,606 events');
  await expect(tree).toBeFocused();
  await tree.press('End');
  await expectKeys(panel, [1500]);
  expect(await items.count()).toBeLessThan(60);
});

test('long names keep the end that differs, beside a scrollbar and a meter', async ({ lens }) => {
  const { panel } = await lens.open(`
    import 'lru-lens/devtools';
    import { LruCache } from 'lru-lens';
    window.kept = Array.from({ length: 60 }, (_, n) => {
      const limit = n % 3 === 0 ? { maxWeight: 9, weigh: () => 1 } : {};
      const cache = new LruCache({ name: ['orders', 'catalog'][n % 2] + '.selectVisibleItemsByRegion' + n, ...limit });
      cache.set(1, 1).get(1);
      return cache;
    });
  `);
  const names = panel.getByRole('tree', { name: 'Caches' }).locator('.lru-cache-name');
  await expect(names.nth(20)).toBeVisible();
  const readTruncatedNames = () =>
    names.evaluateAll((all) =>
      all.filter((name) => name.scrollWidth > name.clientWidth).map((name) => name.textContent),
    );
  await expect.poll(readTruncatedNames).toEqual([]);
});

test('missing history is reported in Sizing, Compare and the Overview', async ({ lens }) => {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { LruCache } from 'lru-lens';
    window.early = new LruCache({ name: 'early' }).set(1, 1);
    window.busy = new LruCache({ name: 'busy' });
    for (let n = 0; n < 5000; n++) early.get(1);
    for (let n = 0; n < 110_000; n++) busy.get(1);
  `);
  const { panel, page } = view;
  await panel.getByRole('treeitem', { name: 'early' }).click();
  await page.evaluate('early.get(2), early.get(1)');
  await panel.getByRole('tab', { name: 'Sizing' }).click();
  await expect(panel.getByText("based on 2 of the cache's 5,002 accesses")).toBeVisible();

  await panel.getByRole('tab', { name: 'Compare' }).click();
  await panel.getByRole('button', { name: 'Keep this run' }).click();
  await expect(panel.getByRole('region', { name: 'First difference' })).toContainText(
    'counts may be too low',
  );

  await panel.getByRole('tab', { name: 'Overview' }).click();
  await panel.getByRole('slider', { name: 'Position in history' }).fill('500');
  await expect(panel.getByText('2 caches: events are missing at this moment')).toBeVisible();
});
