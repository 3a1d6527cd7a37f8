import { readFileSync } from 'node:fs';
import { findViolations } from './harness/accessibility.js';
import { expectKeys, getCacheItem } from './harness/panel-checks.js';
import { getButton, getNodeKeys, getRecencyList } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';
import { transformSource } from './harness/transform-source.js';

function loadExample(name: string, moreSource = ''): string {
  const source = readFileSync(
    new URL(`../../demo/examples/findings/${name}-broken.js`, import.meta.url),
    'utf8',
  );
  return transformSource(`${source}window.stock = stock;${moreSource}`, 'stock.js');
}

const quoteKeys = (keys: string): string[] => keys.split(' ').map((key) => `"${key}"`);

test('an LRU class whose put forgets to promote shows its list and names the line', async ({ lens }) => {
  const { panel } = await lens.open(loadExample('eviction-order'));
  await expect(getNodeKeys(panel)).toHaveText(quoteKeys('plum pear fig'));
  await expect(getRecencyList(panel).locator('.lru-node-value')).toHaveText(['4', '3', '2']);

  await panel.getByRole('tab', { name: 'Findings (1)' }).click();
  const finding = panel.getByRole('article', { name: 'Wrong eviction order' });
  await expect(finding).toContainText('put("apple") on line 20 used that key');
  await expect(finding.getByRole('button', { name: 'stock.js:20' })).toBeVisible();

  await getButton(panel, 'Go to the operation').click();
  await expect(getNodeKeys(panel)).toHaveText(quoteKeys('pear fig apple'));
  await expect(getRecencyList(panel).getByRole('listitem').last()).toHaveText('"apple"10not promoted');
});

test('a broken list is drawn broken from the operation that broke it, and a FIFO cache has no list', async ({
  lens,
}) => {
  const fifoSource = `
    class Queue {
      constructor(limit) { this.limit = limit; this.items = new Map(); }
      get(key) { return this.items.get(key); }
      set(key, value) {
        this.items.set(key, value);
        if (this.items.size > this.limit) this.items.delete(this.items.keys().next().value);
      }
    }
    const queue = new Queue(2);
    window.queue = queue;
    for (const key of [1, 2, 1, 3]) queue.get(key) ?? queue.set(key, key);`;
  const view = await lens.open(loadExample('broken-list', fifoSource));
  const { panel } = view;
  await expect(panel.getByRole('tab', { name: 'Findings (1)' })).toBeVisible();
  await getCacheItem(panel, 'stock').click();
  await panel.getByRole('tab', { name: 'Entries' }).click();
  const defects = panel.getByRole('region', { name: 'Broken list' });
  await expect(defects).toContainText('since get("fig")');

  await defects.getByRole('button', { name: /^event / }).click();
  const sentence = 'The prev of "apple" points to "fig" instead of "pear".';
  await expect(defects.getByRole('listitem')).toHaveText([sentence]);
  await expect(getNodeKeys(panel)).toHaveText(quoteKeys('fig plum pear apple'));
  await expect(getRecencyList(panel).getByRole('listitem').last()).toHaveAccessibleDescription(sentence);
  await expect(getRecencyList(panel).locator('.lru-wrong-links text')).toHaveText(['prev']);
  expect(await findViolations(view)).toEqual([]);

  await getButton(panel, 'Previous event').click();
  await expect(defects).toBeHidden();
  await expect(getRecencyList(panel).locator('.lru-wrong-links')).toHaveCount(0);

  await getButton(panel, 'Back to live').click();
  await getCacheItem(panel, 'queue').click();
  await expectKeys(panel, [3, 2]);
  await expect(panel.getByRole('note', { name: 'Eviction policy' })).toContainText('FIFO');
  await expect(getRecencyList(panel)).toHaveCount(0);
});
