// The user's drafts, selection, focus, sort and filters stay valid across other actions.

import { expectKeys } from './harness/panel-checks.js';
import { getButton, getCells, getGrid } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const IMPORTS = `import 'lru-lens/devtools'; import { LruCache, memoize } from 'lru-lens';`;
const BALANCES = `${IMPORTS}
  window.cache = new LruCache({ name: 'balances' });
  cache.set(1, 30n).set(2, -200n).set(3, 100n).set(4, -5n).set(5, 7);`;

test('a sorted table keeps its order through deletions and tab changes, and keeps the focus', async ({
  lens,
}) => {
  const { panel, devtools } = await lens.open(BALANCES);
  const table = getGrid(panel, 'Entries');
  await table.getByRole('button', { name: 'Value' }).click();
  await expectKeys(panel, [2, 4, 5, 1, 3]);
  await panel.getByRole('tab', { name: 'Events' }).click();
  await panel.getByRole('tab', { name: 'Entries' }).click();
  await expectKeys(panel, [2, 4, 5, 1, 3]);

  await test.step('Delete selects the next row, which is not the next entry in recency order', async () => {
    await getCells(table, 2).nth(1).click();
    await devtools.keyboard.press('Delete');
    await expect(table.getByRole('row', { selected: true }).getByRole('gridcell').nth(1)).toHaveText('5');
    await devtools.keyboard.press('Delete');
    await expectKeys(panel, [2, 1, 3]);
  });

  await test.step('a button that removes itself moves the focus to the table', async () => {
    await expect(panel.getByRole('region', { name: 'Entry details' })).toContainText('30n');
    await getButton(panel, 'Delete entry').click();
    await expectKeys(panel, [2, 3]);
    await expect(table).toBeFocused();
    await devtools.keyboard.press('Control+z');
    await expectKeys(panel, [2, 1, 3]);
    await getButton(panel, 'Close details').click();
    await expect(table).toBeFocused();
  });

  await test.step('an error disappears with its cause', async () => {
    await getButton(panel, 'Previous event').click();
    await getCells(table, 2).first().dblclick();
    await expect(panel.getByRole('alert')).toContainText('The past is read-only');
    await panel.getByRole('button', { name: 'To live' }).click();
    await expect(panel.getByRole('alert')).toHaveCount(0);
  });
});

test('a draft lasts until it is submitted or cancelled', async ({ lens }) => {
  const { panel, page, devtools } = await lens.open(BALANCES);
  const values = getCells(getGrid(panel, 'Entries'), 3);
  const editor = panel.getByRole('textbox', { name: /^Value of/ });
  const openEditor = async (rowIndex, expectedText) => {
    await values.nth(rowIndex).dblclick();
    await expect(editor).toHaveValue(expectedText);
  };

  await test.step('each value has a draft of its own', async () => {
    await openEditor(0, '7');
    await editor.fill('[1, ');
    await openEditor(1, '-5n');
    await editor.fill('"other"');
    await expect(values.nth(0)).toContainText('draft');
    await openEditor(0, '[1, ');
    await devtools.keyboard.type('2]\n');
    await expect(values.nth(0)).not.toContainText('draft');
    await expect.poll(() => page.evaluate('cache.peek(5)')).toEqual([1, 2]);
    await openEditor(1, '"other"');
    await devtools.keyboard.press('Escape');
    await expect(values.nth(1)).toHaveText('-5n');
  });

  await test.step('an unchanged editor closes and leaves the focus to the field that was clicked', async () => {
    await openEditor(1, '-5n');
    await panel.getByRole('searchbox').click();
    await expect(editor).toHaveCount(0);
    await expect(panel.getByRole('searchbox')).toBeFocused();
  });

  for (const [formName, fieldName] of [
    ['Add entry', 'Key'],
    ['Resize cache', 'maxSize'],
    ['Breakpoints', 'Key'],
  ]) {
    await test.step(`the ${formName} form survives a click outside`, async () => {
      const field = panel.getByRole('dialog').getByRole('textbox', { name: fieldName });
      await getButton(panel, formName).click();
      await field.fill('42');
      await panel.getByRole('tab', { name: 'Entries' }).click();
      await expect(field).toHaveCount(0);
      await getButton(panel, formName).click();
      await expect(field).toHaveValue('42');
      await devtools.keyboard.press('Escape');
    });
  }
  await getButton(panel, 'Add entry').click();
  await expect(panel.getByRole('textbox', { name: 'Key' })).toHaveValue('');
});

test('filters survive a reload, but hide neither the target of a link nor another program', async ({
  lens,
}) => {
  const { panel, page } = await lens.open(`${IMPORTS}
    window.fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)), { name: 'fib' });
    fib(5);`);
  const filter = panel.getByRole('searchbox', { name: 'Filter' });
  const evictionChip = getButton(panel, 'Eviction');
  await panel.getByRole('tab', { name: 'Calls' }).click();
  await panel.getByRole('combobox', { name: 'Calls shown' }).selectOption('Recomputations');
  await panel.getByRole('tab', { name: 'Entries' }).click();
  await getGrid(panel, 'Entries').getByText('fib(3)').click();
  await filter.fill('fib(5');
  await getButton(panel, 'Show in Calls').click();
  await expect(panel.getByRole('row', { selected: true })).toContainText('fib(3)');

  await panel.getByRole('tab', { name: 'Events' }).click();
  await evictionChip.click();
  await getButton(panel, 'Miss').click();
  await page.evaluate('fib(6)');
  await expect(panel.getByText('7 events', { exact: true })).toBeVisible();
  await page.reload();
  await expect(panel.getByText('6 events', { exact: true })).toBeVisible();
  await filter.fill('fib');
  await page.goto(await lens.site.add(BALANCES));
  await expect(evictionChip).toHaveAttribute('aria-pressed', 'false');
  await expect(filter).toHaveValue('');
});
