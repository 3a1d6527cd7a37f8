import { editValue, expectKeys, getCacheItem } from './harness/panel-checks.js';
import { expect, test } from './harness/test.js';

const PAGE = `
  import 'lru-lens/devtools';
  import { observeMemoizer } from 'lru-lens/adapters';
  import lodashMemoize from 'lodash/memoize.js';
  import { createSelector } from 'reselect';

  window.twice = observeMemoizer(lodashMemoize)(function double(n) { return n * 2; });
  for (const n of [1, 2, 1]) twice(n);

  const select = observeMemoizer(createSelector)(
    [(state) => state.page, (state) => state.size],
    function selectLabel(page, size) { return page + ' of ' + size; },
  );
  for (const page of [1, 1, 2, 3, 1]) select({ page, size: 9 });
`;

test('a memoizer’s open table takes edits, and a closed one shows only the keys seen', async ({ lens }) => {
  const { page, panel } = await lens.open(PAGE);

  await getCacheItem(panel, 'double').click();
  await expectKeys(panel, ['double(2)', 'double(1)']);
  await editValue(panel, 0, '99');
  await expect.poll(() => page.evaluate('twice(2)')).toBe(99);

  await getCacheItem(panel, 'selectLabel').click();
  await expectKeys(panel, ['selectLabel(1, 9)', 'selectLabel(3, 9)', 'selectLabel(2, 9)']);
  const summary = panel.getByRole('region', { name: 'Summary' });
  await expect(summary).toContainText('order and evictions unknown');
  await expect(summary).not.toContainText('Evictions');
  await expect(panel.getByRole('tab', { name: 'Sizing' })).toHaveCount(0);
  await expect(panel.getByRole('heading', { name: 'selectLabel' })).toBeVisible();
});
