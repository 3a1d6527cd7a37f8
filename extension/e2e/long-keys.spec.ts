import { getButton, getCells, getGrid, getNodeKeys, readRenderedTexts } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const SHOP = `
  import 'lru-lens/devtools';
  import { LruCache, memoize } from 'lru-lens';
  const urlOf = (n) => 'https://shop.example.com/api/v2/catalog/products/' + (6000 + 37 * n) + '?fields=name,price,stock&locale=en-GB';
  const product = memoize((url) => ({ url, tags: ['new'] }), { name: 'product' });
  const queries = new LruCache({ name: 'queries' });
  const query = 'query Product($id: ID!) { product(id: $id) { ' + 'name price { amount currency } '.repeat(12) + '} }';
  window.keyOf = (n) => JSON.stringify({ query, variables: { id: 'P' + n } });
  for (let n = 0; n < 40; n++) {
    product(urlOf(n));
    queries.set(keyOf(n), n);
  }
  const padding = 'x'.repeat(300);
  const middles = (window.middles = new LruCache({ name: 'middles' }));
  for (const n of [1, 2, 3]) middles.set(padding + n + padding, n);
  window.kept = [product, queries];
`;

async function expectDistinct(labels, minCount) {
  await expect
    .poll(async () => {
      const texts = await readRenderedTexts(labels);
      return texts.length >= minCount && !texts.includes('cut') && new Set(texts).size === texts.length;
    })
    .toBe(true);
}

test('long keys stay distinct wherever they are truncated, and a tooltip has the full key', async ({
  lens,
}) => {
  const view = await lens.open(SHOP);
  const { panel } = view;
  const keys = getCells(getGrid(panel, 'Entries'), 2);
  await expect
    .poll(async () => (await readRenderedTexts(getNodeKeys(panel)))[0])
    .toMatch(/….*products\/7443/);
  await expect(keys.first()).toHaveAttribute('title', /^product\("https:.*7443.*en-GB"\)$/);
  for (const name of ['middles', 'queries', 'product']) {
    await panel.getByRole('treeitem', { name }).click();
    await expectDistinct(getNodeKeys(panel), 3);
    await expectDistinct(keys, 3);
  }

  await view.resize({ width: 400, height: 600 });
  await expectDistinct(getNodeKeys(panel), 3);
  await expectDistinct(keys, 15);
  await panel.getByRole('tab', { name: 'Calls' }).click();
  await expectDistinct(getCells(panel.getByRole('treegrid'), 1), 15);
  await panel.getByRole('tab', { name: 'Events' }).click();
  await getButton(panel, 'Put').click();
  await expectDistinct(getCells(getGrid(panel, 'Events'), 3), 15);
  await getCells(getGrid(panel, 'Events'), 3).last().click();
  const title = panel.getByRole('toolbar', { name: 'Entry history' }).locator('.lru-preview');
  await expect.poll(() => readRenderedTexts(title)).toEqual([expect.stringContaining('7443')]);
});

test('a key or a value is copied in full, or stored for the Console', async ({ lens }) => {
  const view = await lens.open(SHOP);
  const { panel, page } = view;
  const table = getGrid(panel, 'Entries');
  const notice = panel.locator('.lru-floating-notice');
  const chooseMenuItem = async (target, name) => {
    await target.click({ button: 'right' });
    await panel.getByRole('menuitem', { name }).click();
  };
  const expectPasted = (text) =>
    expect
      .poll(async () => {
        await page.locator('textarea').fill('');
        await page.locator('textarea').press('ControlOrMeta+v');
        return page.locator('textarea').inputValue();
      })
      .toBe(text);
  await page.evaluate("document.body.append(document.createElement('textarea'))");
  const url = 'https://shop.example.com/api/v2/catalog/products/7443?fields=name,price,stock&locale=en-GB';

  await chooseMenuItem(getCells(table, 2).first(), 'Copy value');
  await expectPasted(JSON.stringify({ url, tags: ['new'] }, null, 2));
  await chooseMenuItem(panel.getByRole('treeitem', { name: /^tags/ }), 'Store value as global variable');
  await expect(notice).toContainText('Stored as temp1');
  expect(await page.evaluate('temp1')).toEqual(['new']);

  await panel.getByRole('treeitem', { name: 'queries' }).click();
  await getCells(table, 2).first().click();
  await table.press('ControlOrMeta+c');
  await expectPasted(await page.evaluate('keyOf(39)'));

  await test.step('the past has only previews, and says so', async () => {
    await panel.getByRole('treeitem', { name: 'product' }).click();
    await getButton(panel, 'Previous call').click();
    await chooseMenuItem(getCells(table, 2).first(), 'Copy value');
    await expect(notice).toContainText('Copied the preview. Only a preview is kept of a past value.');
    await getCells(table, 2).first().click({ button: 'right' });
    await expect(panel.getByRole('menuitem', { name: 'Store value as global' })).toBeDisabled();
  });
});

test('the filter takes a regular expression, and explains a bad one', async ({ lens }) => {
  const { panel } = await lens.open(SHOP);
  const filter = panel.getByRole('searchbox', { name: 'Filter' });
  const keys = getCells(getGrid(panel, 'Entries'), 2);
  await filter.fill('/60(00|74)');
  await expect(panel.getByText('No entries match the filter')).toBeVisible();
  await panel.getByRole('button', { name: 'Use regular expression' }).click();
  await expect(keys).toHaveText([/6074/, /6000/]);
  await panel.getByRole('tab', { name: 'Calls' }).click();
  await expect(panel.getByText('2 matching calls')).toBeVisible();
  await panel.getByRole('tab', { name: 'Events' }).click();
  await expect(panel.getByText('6 events', { exact: true })).toBeVisible();

  await filter.fill('product(');
  await expect(panel.getByRole('alert')).toContainText('not a valid regular expression: unterminated group');
  await panel.getByRole('treeitem', { name: 'middles' }).click();
  await filter.fill('(x+x+)+y');
  await expect(panel.getByText('No events match')).toBeVisible();
});
