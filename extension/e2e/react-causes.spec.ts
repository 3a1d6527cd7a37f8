// The line at fault, the memos' views and the dependency graph, on real libraries.

import { readFileSync } from 'node:fs';
import { findViolations } from './harness/accessibility.js';
import { INSTALL_TIMEOUT_MS } from './harness/installed-package.js';
import { instrumentAndReload } from './harness/instrumentation.js';
import { getButton, getGrid, getSummary } from './harness/panel-views.js';
import { StaticServer } from './harness/static-server.js';
import { DATA_GRID_PAGE, TANSTACK_PAGE, TableProject } from './harness/table-project.js';
import { expect, test } from './harness/test.js';

test.describe.configure({ timeout: INSTALL_TIMEOUT_MS });

/** Until the panel has connected, the page explains only a sample of its misses. */
async function typeWhenConnected({ page, panel }) {
  await panel.getByRole('treeitem').first().waitFor();
  await page.getByLabel('Note').pressSequentially('hello');
  await panel.getByRole('tab', { name: /^Findings \(/ }).click();
}

async function openAndType(lens, project) {
  const page = await lens.openPage({ url: await project.serve() });
  await page.getByText('Customer 0', { exact: true }).waitFor();
  const view = await lens.inspect(page);
  await view.resize({ width: 1200, height: 620 });
  await typeWhenConnected(view);
  return view;
}

/** Replaces `declaration` in the page with the code that the first finding advises, and types again. */
async function applyFix({ page, panel }, project, source, declaration) {
  const code = await panel.getByRole('article').first().locator('pre').textContent();
  project.writePage(source.replace(declaration, () => code));
  await expect(page).toHaveTitle('Updated');
  // React mounts the new component in a later task. Keystrokes in the old input would be lost.
  await expect(page.getByLabel('Note')).toHaveValue('');
  await page.getByLabel('Note').pressSequentially('again');
}

const getNode = (panel, title) =>
  panel.locator('.lru-graph-node', { has: panel.getByText(title, { exact: true }) });

test('unstable columns of MUI DataGrid are the first finding, and its fix removes it', async ({ lens }) => {
  await using project = new TableProject(DATA_GRID_PAGE);
  const view = await openAndType(lens, project);
  const { panel } = view;
  const findings = panel.getByRole('article');
  await expect(findings).toContainText([
    /columns is a new array on each render of Orders.*page\.jsx:9/,
    /the prop onClear is a new function.*page\.jsx:17/,
  ]);
  await expect(findings).toHaveCount(2);
  expect.soft(await findViolations(view), 'the findings').toEqual([]);

  await test.step("the library's memo has its instance, and explains its miss", async () => {
    await findings.first().getByRole('button', { name: 'DataGrid', exact: true }).click();
    await expect(getSummary(panel)).toContainText(/Hits 0 Misses 6 Recomputing [\d.]+ m?s Instances 1/);
    await expect(getGrid(panel, 'Entries').getByRole('row').last()).toContainText('DataGrid #1');
    await expect(panel.getByRole('note')).toContainText('belong to React and cannot be edited');
    const explanation = panel.getByRole('region', { name: 'Why did this miss?' });
    await expect(explanation).toContainText('columns[2].valueFormatter is a new function');
    await expect(explanation).toContainText(/Root cause: columns .* page\.jsx:9/);
    await expect(panel.getByRole('tab', { name: /Sizing|Key map/ })).toHaveCount(0);
    await expect(panel.getByRole('button', { name: /Edit value|Add entry|Resize/ })).toHaveCount(0);
    expect.soft(await findViolations(view), 'the entries').toEqual([]);
  });

  await panel.getByRole('tab', { name: /^Findings/ }).click();
  await applyFix(
    view,
    project,
    DATA_GRID_PAGE.replace('{ memo,', '{ memo, useMemo,'),
    /const columns = \[.*?\];/s,
  );
  await expect(findings).toHaveText([/onClear.*miss 5 times/]);
  await panel.getByRole('tab', { name: 'Entries' }).click();
  await expect(getSummary(panel)).toContainText('Hits 5 Misses 7');
});

test('an unstable dependency of TanStack Table is the only finding, and the graph leads to it', async ({
  lens,
}) => {
  await using project = new TableProject(TANSTACK_PAGE);
  const view = await openAndType(lens, project);
  const { page, panel, devtools } = view;
  await expect(panel.getByRole('article')).toHaveText([
    /filter is a new object on each render.*page\.jsx:15/,
  ]);
  await getButton(panel, 'Show in Dependencies').click();
  const graph = panel.getByRole('application', { name: 'Dependency graph' });
  const orders = getNode(panel, 'useOrders.orders');

  await test.step('it marks what has computed since Count from now', async () => {
    await expect(orders).toContainText('computed ×6');
    await getButton(panel, 'Count from now').click();
    await expect(orders).toContainText('not called');
    await getButton(panel, 'Record').click();
    await getButton(panel, 'Stop recording').waitFor();
    await page.getByLabel('Note').pressSequentially('abc');
    await expect(orders).toContainText('computed ×3');
    expect.soft(await findViolations(view), 'the graph').toEqual([]);
  });

  await test.step('the keyboard moves the selection, and a cache is selected with its node', async () => {
    await graph.press('ArrowDown');
    await expect(getNode(panel, 'filter')).toHaveAttribute('data-selected');
    await expect(getButton(panel, 'page.jsx:15')).toBeVisible();
    await graph.press('ArrowUp');
    await graph.press('ArrowUp');
    await expect(panel.getByRole('heading', { level: 2 })).toContainText('useTable');
    await orders.click();
    await expect(panel.getByRole('heading', { level: 2 })).toHaveText('useOrders.orders');
  });

  await test.step('it is exported as SVG', async () => {
    const [file] = await Promise.all([
      devtools.waitForEvent('download'),
      getButton(panel, 'Export as SVG').click(),
    ]);
    expect(readFileSync(await file.path(), 'utf8')).toMatch(/useOrders\.orders.*page\.jsx:15/);
  });

  await test.step('a recording has the graph and the finding', async () => {
    await getButton(panel, 'Stop recording').click();
    await expect(panel.getByText(/Recording [\d:]+ · /)).toBeVisible();
    await panel.getByRole('tab', { name: 'Findings (1)' }).click();
    await getButton(panel, 'Show in Dependencies').click();
    await expect(orders).toContainText('computed');
    await expect(getNode(panel, 'filter')).toContainText('unstable');
    await panel.getByText('Back to the page').click();
  });

  await panel.getByRole('tab', { name: /^Findings/ }).click();
  await applyFix(view, project, TANSTACK_PAGE, 'const filter = { minTotal };');
  await expect(panel.getByText('No findings')).toBeVisible();
  await panel
    .getByRole('treeitem', { name: /^useOrders\.orders/ })
    .first()
    .click();
  await panel.getByRole('tab', { name: 'Entries' }).click();
  await expect(getSummary(panel)).toContainText('Hits 5 Misses 1');
});

test('Instrument and reload finds the original line and names in a minified build', async ({ lens }) => {
  await using project = new TableProject(TANSTACK_PAGE);
  await using server = await StaticServer.start(project.build());
  const view = await lens.open({ url: server.origin });
  await instrumentAndReload(view);
  await typeWhenConnected(view);
  // The minifier has inlined `filter` into the call.
  await expect(view.panel.getByRole('article').first()).toHaveText(
    /the argument of useOrders is a new object.*page\.jsx:15.*useMemo\(\(\) => \(\{ … \}\), \[minTotal\]\)/,
  );
});
