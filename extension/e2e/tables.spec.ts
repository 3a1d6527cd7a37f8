import { parseSync } from 'oxc-parser';
import { tablesPass, transform } from '../../runtime/transform/index.js';
import { getCells, getGrid, getSummary } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

function transformSource(source: string): string {
  const bindRuntime = (name) =>
    `import 'lru-lens/devtools'; import * as ${name} from './runtime/devtools/instrument.js';`;
  return transform(source, { path: 'paths.js' }, { parser: parseSync, passes: [tablesPass], bindRuntime })
    .output.code;
}

const PATHS = transformSource(`
  const memo = Array.from({ length: 6 }, () => Array(6).fill(-1));
  function paths(i, j, label) {
    if (i === 0 || j === 0) return 1;
    if (memo[i][j] !== -1) return memo[i][j];
    return (memo[i][j] = paths(i - 1, j, label) + paths(i, j - 1, label));
  }
  Object.assign(window, { memo, paths });
  paths(2, 2, 'first');`);

test('a hand-written table shows its entries and calls, takes edits, and follows a reset', async ({
  lens,
}) => {
  const { panel, page, devtools } = await lens.open(PATHS);
  const keys = getCells(getGrid(panel, 'Entries'), 2);
  const getRow = (text) => getGrid(panel, 'Entries').getByRole('row').filter({ hasText: text });
  await expect(keys).toHaveCount(4);

  await getRow('paths(2, 2)').dblclick();
  await panel.getByRole('textbox', { name: /^Value of/ }).fill('100');
  await devtools.keyboard.press('Enter');
  await expect.poll(() => page.evaluate('memo[2][2]')).toBe(100);
  expect(await page.evaluate("paths(3, 2, 'second')")).toBe(104);

  await expect(keys).toHaveCount(6);
  await getRow('paths(1, 1)').click();
  await devtools.keyboard.press('Delete');
  await expect.poll(() => page.evaluate('memo[1][1]')).toBe(-1);

  await page.evaluate('memo[2].fill(-1); memo[3].fill(-1)');
  await expect(keys).toHaveText(['paths(1, 2)']);

  await panel.getByRole('tab', { name: 'Calls' }).click();
  const getCallRow = (text) => panel.getByRole('row').filter({ hasText: text }).first();
  await expect(getCallRow('paths(2, 2, "first")')).toContainText('computed');
  await expect(getCallRow('paths(0, 2, "first")')).toContainText('no lookup');
  await panel.getByRole('tab', { name: 'Findings' }).click();
  await expect(panel.getByText('No findings')).toBeVisible();
});

test('a breakpoint on a cell pauses in the function, and the key map shows the table', async ({ lens }) => {
  const view = await lens.open(`${PATHS}
    addEventListener('message', ({ data }) => {
      if (data?.command?.type === 'breakpoints') window.armed = data.command.breakpoints.length;
    });`);
  const { panel, page, devtools } = view;
  await expect(getCells(getGrid(panel, 'Entries'), 2)).toHaveCount(4);
  await panel.getByRole('button', { name: 'Breakpoints' }).click();
  await panel.getByRole('textbox', { name: 'Arguments' }).fill('3, 2');
  await devtools.keyboard.press('Enter');
  await devtools.keyboard.press('Escape');
  await expect.poll(() => page.evaluate('window.armed')).toBe(1);
  await view.runUntilPaused("window.result = paths(3, 3, 'second')");
  await expect(devtools.locator('.call-frame-title-text', { hasText: /^paths$/ })).toHaveCount(2);
  await view.resume();
  await expect.poll(() => page.evaluate('window.result')).toBe(20);

  await view.showPanel();
  await panel.getByRole('tab', { name: 'Key map' }).click();
  await panel.getByRole('button', { name: 'Expected…' }).click();
  await panel.getByRole('radio', { name: 'Values' }).check();
  const expected = '[[1, 1, 1, 1], [1, 2, 3, 4], [1, 3, 6, 10], [1, 4, 11, 21]]';
  await panel.getByRole('textbox', { name: 'Values that you expected' }).fill(expected);
  const firstMismatch = panel.getByRole('region', { name: 'First wrong cell' });
  await expect(firstMismatch).toContainText('paths(3, 2). It should be 11.');
  await firstMismatch.getByRole('button').click();
  await expect(panel.getByRole('list', { name: 'Links' })).toContainText('computed from 2');
});

test('a table that is too hot to watch is counted, and the panel says so', async ({ lens }) => {
  const { panel, page } = await lens.open(PATHS);
  await expect(getSummary(panel)).toContainText('Misses 4');
  await page.evaluate('for (let i = 0; i < 1_000_000; i++) paths(2, 2)');
  await expect(getSummary(panel)).toContainText('counts only');
  await expect(getSummary(panel)).toContainText('Hits 1,000,001');
  await expect(panel.getByText('Only hits and misses are counted')).toBeVisible();
});
