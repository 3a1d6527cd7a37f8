import { findViolations } from './harness/accessibility.js';
import type { DevToolsWindow } from './harness/devtools-window.js';
import { getButton, getGrid } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const PAGE = `
  import 'lru-lens/devtools';
  import { memoize } from 'lru-lens';
  window.paths = memoize((i, j) => (i && j ? paths(i - 1, j) + paths(i, j - 1) : 1), { name: 'paths', maxSize: 12 });
  window.search = memoize((query) => ({ query, tags: ['a', null], found: true }), { name: 'search', maxSize: 30, ttl: 1e6 });
  paths(3, 3);
  for (let n = 0; n < 40; n++) search({ filter: { open: true } });`;

const expectNoViolations = async (view: DevToolsWindow, description: string) =>
  expect.soft(await findViolations(view), description).toEqual([]);

test.describe.configure({ timeout: 180_000 });

test('axe-core finds no violation in any tab, with a row selected, and would find one', async ({ lens }) => {
  const view = await lens.open(PAGE);
  const { panel } = view;
  await view.resize({ width: 1100, height: 440 });
  await expect(panel.getByRole('tab', { name: /^Findings \(/ })).toBeVisible();
  for (const tab of await panel.getByRole('tab').all()) {
    await tab.click();
    const name = await tab.textContent();
    if (name === 'Sizing') await panel.getByRole('table', { name: 'Sizes' }).waitFor();
    if (name === 'Compare') await getButton(panel, 'Keep this run').click();
    if (name?.startsWith('Findings')) await getButton(panel, 'Verify').click();
    if (/Overview|Entries|Calls|Events/.test(name ?? '')) await panel.locator('.lru-grid-row').last().click();
    await expectNoViolations(view, `${name}`);
  }

  await panel.evaluate(`document.querySelector('[role=tab]').style.color = '#8888'`);
  expect(await findViolations(view)).toEqual([
    expect.stringMatching(/^dark color-contrast/),
    expect.stringMatching(/^light color-contrast/),
  ]);
});

test('axe-core finds no violation in the details, menus, forms, the past and a narrow panel', async ({
  lens,
}) => {
  const view = await lens.open(PAGE);
  const { panel, devtools } = view;
  await view.resize({ width: 1100, height: 440 });
  await panel.getByRole('treeitem', { name: 'search' }).click();
  const row = getGrid(panel, 'Entries').getByRole('row').nth(1);
  await row.click();
  await panel.getByRole('list', { name: 'Differences' }).waitFor();
  await row.click({ button: 'right' });
  await expectNoViolations(view, 'the details and the menu');
  await devtools.keyboard.press('Escape');
  for (const name of ['Edit value', 'Add entry', 'Resize cache', 'Breakpoints', 'Export']) {
    await getButton(panel, name).click();
    await expectNoViolations(view, name);
    await devtools.keyboard.press('Escape');
  }
  await getButton(panel, 'Previous event').click();
  await view.resize({ width: 400, height: 500 });
  await expectNoViolations(view, 'the past, in a narrow panel');
});

test('axe-core finds no violation in the graph, as a tree and as a DAG', async ({ lens }) => {
  const view = await lens.open(PAGE);
  const { panel } = view;
  await view.resize({ width: 1100, height: 440 });
  await panel.getByRole('tab', { name: 'Calls' }).click();
  await getButton(panel, 'Graph').click();
  await panel.getByRole('application', { name: 'Call graph' }).press('ArrowDown');
  await expect(panel.locator('.lru-graph-node[data-selected]')).toBeVisible();
  await expectNoViolations(view, 'the tree');
  await panel.getByLabel('Graph shape').selectOption('dag');
  await view.resize({ width: 400, height: 500 });
  await expectNoViolations(view, 'the DAG, in a narrow panel');
});

test('Tab stops once on the rows of a table, and leaves them in both directions', async ({ lens }) => {
  const { panel, devtools } = await lens.open(PAGE);
  const table = getGrid(panel, 'Entries');
  const lastHeader = table.getByRole('button', { name: 'Memory' });
  await lastHeader.press('Tab');
  await expect(table).toBeFocused();
  await devtools.keyboard.press('Shift+Tab');
  await expect(lastHeader).toBeFocused();
  for (const key of ['Tab', 'Tab']) await devtools.keyboard.press(key);
  await expect(table.and(panel.locator(':focus-within'))).toHaveCount(0);
});

test('axe-core finds no violation where there is no cache', async ({ lens }) => {
  const view = await lens.open('');
  await view.panel.getByText('No caches on this page').waitFor();
  await expectNoViolations(view, 'no caches');
});
