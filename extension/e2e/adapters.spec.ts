import { hasSharedTraces, readSharedTraceText } from '../../runtime/trace/fixtures/shared-traces.js';
import { editValue, expectHits, expectKeys, getCacheItem } from './harness/panel-checks.js';
import { expect, test } from './harness/test.js';

const PAGE = `
  import 'lru-lens/devtools';
  import { observe } from 'lru-lens/adapters';
  import { LRUCache } from 'lru-cache';
  import lodashMemoize from 'lodash/memoize.js';
  import { memoize as microMemoize } from 'micro-memoize';

  window.prices = observe(new LRUCache({ max: 3, memoMethod: (key) => key.length }), { name: 'prices' });
  for (const key of ['fig', 'plum', 'apple', 'fig', 'cherry']) prices.memo(key);

  window.table = observe(new Map(), { name: 'table' });
  for (const n of [1, 2, 1]) {
    if (table.getOrInsertComputed) table.getOrInsertComputed(n, () => n * 10);
    else if (!table.has(n)) table.set(n, n * 10);
  }

  window.double = observe(lodashMemoize((n) => n * 2), { name: 'double' });
  window.add = observe(microMemoize((a, b) => a + b, { maxSize: 2 }), { name: 'add' });
  for (const n of [1, 2, 1]) add(double(n), 1);

  window.replay = async () => {
    const cache = (window.pages = observe(new LRUCache({ max: 1200 }), { name: 'pages' }));
    const keys = (await (await fetch('web07.txt')).text()).trim().split('\\n');
    for (const key of keys) if (cache.get(key) === undefined) cache.set(key, 1);
    return cache.keys().next().value;
  };
`;

test('caches of other libraries show in DevTools, and take edits', async ({ lens }) => {
  const files = hasSharedTraces ? { 'web07.txt': readSharedTraceText('web07') } : {};
  const { page, panel } = await lens.open({ source: PAGE, files });

  await test.step('lru-cache', async () => {
    await getCacheItem(panel, 'prices').click();
    await expectKeys(panel, ['"cherry"', '"fig"', '"apple"']);
    await expectHits(panel, [0, 1, 0]);
    await editValue(panel, 2, '99');
    expect(await page.evaluate('[...prices.keys()]')).toEqual(['cherry', 'fig', 'apple']);
    expect(await page.evaluate(`prices.memo('apple')`)).toBe(99);
    await expectKeys(panel, ['"apple"', '"cherry"', '"fig"']);
  });

  for (const [name, keys, hits, read] of [
    ['table', [2, 1], [0, 1], 'table.get(2)'],
    ['double', [2, 1], [0, 1], 'double(2)'],
    ['add', ['add(2, 1)', 'add(4, 1)'], [1, 0], 'add(2, 1)'],
  ]) {
    await test.step(name, async () => {
      await getCacheItem(panel, name).click();
      await expect(getCacheItem(panel, name)).toHaveAttribute('aria-selected', 'true');
      await expectKeys(panel, keys);
      await expectHits(panel, hits);
      await editValue(panel, 0, `"edited ${name}"`);
      expect(await page.evaluate(read)).toBe(`edited ${name}`);
    });
  }

  await test.step('there is no Calls tab, and a tooltip says why', async () => {
    await expect(panel.getByRole('tab', { name: 'Calls' })).toHaveCount(0);
    await expect(panel.getByTitle('micro-memoize does not say when a computation')).toBeVisible();
  });

  await test.step('web07 through an lru-cache of 1,200', async (step) => {
    step.skip(!hasSharedTraces, 'needs ../shared/traces');
    const newest = await page.evaluate('replay()');
    await getCacheItem(panel, 'pages').click();
    await expect(panel.getByRole('region', { name: 'Summary' })).toContainText('Hits 39,314');
    await expect(panel.getByRole('grid', { name: 'Entries' }).getByRole('gridcell').nth(1)).toHaveText(
      `"${newest}"`,
    );
  });
});
