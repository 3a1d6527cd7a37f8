import { getButton, getGrid } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';
import { transformSource } from './harness/transform-source.js';

test('a suspected finding pauses on the call that it names, and stays dismissed after a reload', async ({
  lens,
}) => {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    window.price = memoize((item, count) => count * 3, { name: 'price', key: (item) => item });
    price('tea', 1), price('tea', 2);
    window.armed = 0;
    addEventListener('message', ({ data }) => {
      if (data?.command?.type === 'breakpoints') armed = data.command.breakpoints.length;
    });
    window.order = function order(count) { window.asked = count; price('tea', count); };
  `);
  const { panel, page, devtools } = view;
  await panel.getByRole('tab', { name: 'Findings (1)' }).click();
  const finding = panel.getByRole('article', { name: 'Key collision' });
  await expect(finding).toContainText('suspected');

  await finding.getByRole('checkbox', { name: 'Pause on the hit of price("tea", 2)' }).check();
  await expect.poll(() => page.evaluate('armed')).toBe(1);
  await page.evaluate('order(1), order(3)');
  await view.runUntilPaused('order(2)');
  await expect(devtools.locator('.call-frame-title-text', { hasText: 'order' })).toBeVisible();
  await view.resume();
  await view.showPanel();
  await finding.getByRole('checkbox').uncheck();

  await getButton(panel, 'Dismiss').click();
  await expect(panel.getByText('No findings')).toBeVisible();
  await page.reload();
  await panel.getByText('1 dismissed finding').click();
  await getButton(panel, 'Restore').click();
  await expect(panel.getByRole('tab', { name: 'Findings (1)' })).toBeVisible();
});

test('Verify lists the stale entries, changes nothing, and can be cancelled', async ({ lens }) => {
  const { panel, page } = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    window.rate = 1;
    window.total = memoize((n) => (window.hangs ? new Promise(() => {}) : n && rate + total(n - 1)), { name: 'total' });
    total(3), total(1);
    rate = 5;
  `);
  const state = 'JSON.stringify([total.cacheInfo(), total.cacheExport()])';
  const before = await page.evaluate(state);
  await panel.getByRole('tab', { name: 'Findings' }).click();
  await getButton(panel, 'Verify').click();
  const verify = panel.getByRole('region', { name: 'Verify' });
  await expect(verify).toContainText('side effects happen again');
  await getButton(panel, 'Run again and compare').click();
  await expect(verify).toContainText('Checked 4 entries: 3 differ.');
  await expect(verify.getByRole('row')).toHaveText([
    /Deepest first/,
    'total(1)15',
    'total(2)26',
    'total(3)37',
  ]);
  await expect(panel.getByRole('article', { name: 'out of date' })).toContainText(
    'stored as 1, and now gives 5',
  );
  expect(await page.evaluate(state)).toBe(before);

  await page.evaluate('total.cacheDelete(2)');
  await expect(verify.getByRole('row')).toHaveText([/Deepest first/, 'total(1)15', 'total(3)37']);
  await page.evaluate('total.cacheClear(), total(3)');
  await expect(verify.getByRole('table')).toHaveCount(0);
  await expect(verify).not.toContainText('Checked');

  await page.evaluate('window.hangs = true');
  await verify.getByLabel('Time limit').selectOption('120');
  await getButton(panel, 'Run again and compare').click();
  await getButton(panel, 'Cancel').click();
  await expect(verify).toContainText('Cancelled. Checked 0 of 4 entries');
});

test('Verify proves or clears a suspected finding, and links to the source of a NaN', async ({ lens }) => {
  const { panel, page } = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    const prices = [1, 2];
    window.total = memoize((n, extra) => (n ? prices[n] + total(n - 1, extra) : extra % 2), { name: 'total', key: (n) => n });
    total(3, 0), total(3, 2);
  `);
  await panel.getByRole('tab', { name: 'Findings' }).click();
  const finding = panel.getByRole('article', { name: 'Key collision' });
  await expect(finding).toContainText('suspected');
  await getButton(panel, 'Verify').click();
  const verify = panel.getByRole('region', { name: 'Verify' });
  await getButton(panel, 'Run again and compare').click();
  await expect(verify).toContainText('All 5 calls return the same without the cache');
  await expect(verify).toContainText('The first call to return that was total(2, 0)');
  await panel.getByText('1 finding cleared by Verify').click();
  await expect(finding).toContainText('cleared');

  await page.evaluate('total(1, 1)');
  await expect(finding).toContainText('suspected');
  await getButton(panel, 'Run again and compare').click();
  await expect(verify.getByRole('row').last()).toHaveText(/^total\(0, 1\)total\(0, 0\)01$/);
  await expect(finding).toContainText('proven');
  await expect(finding).toContainText(
    'total(0, 0): its entry also serves the arguments (0, 1), which give 0 with the cache and 1 without it',
  );
});

test('a recording has the stalled calls that the live page showed', async ({ lens }) => {
  const { panel, page } = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    window.load = memoize(async (n) => load(1 - (await n)), { name: 'load' });
  `);
  await panel.getByRole('tab', { name: 'Findings' }).click();
  await getButton(panel, 'Record').click();
  await page.evaluate('void load(0)');
  const finding = panel.getByRole('article', { name: 'Possible deadlock' });
  await expect(finding).toBeVisible();
  await getButton(panel, 'Stop recording').click();
  await expect(panel.getByText(/Recording [\d:]+ · \d+ events/)).toBeVisible();
  await panel.getByRole('tab', { name: 'Findings (1)' }).click();
  await expect(finding).toContainText('load(0) was called again');
});

test('a finding that the page reports links to its call, and a recreated cache to its own entry', async ({
  lens,
}) => {
  const source = `
    import { memoize } from 'lru-lens';
    const labels = {};
    function label(word) { if (word in labels) return labels[word]; return (labels[word] = word.toUpperCase()); }
    for (const word of ['a', 'constructor', 'b']) label(word);
    for (const code of 'DE FR DE FR DE IT DE IT DE ES'.split(' ')) {
      const rate = memoize((country) => country.length);
      (window.rates ??= []).push(rate);
      rate(code);
    }`;
  const { panel } = await lens.open(transformSource(source, 'app.js'));
  const showFindings = () => panel.getByRole('tab', { name: 'Findings (2)' }).click();
  await showFindings();
  await panel
    .getByRole('article', { name: 'Inherited key' })
    .getByRole('button', { name: 'Show in Calls' })
    .click();
  await expect(panel.getByRole('row', { selected: true })).toContainText('label("constructor")');

  await showFindings();
  await panel
    .getByRole('article', { name: 'Cache recreated' })
    .getByRole('button', { name: 'rate("DE")' })
    .click();
  await expect(getGrid(panel, 'Entries').getByRole('row', { selected: true })).toContainText('"DE"');
});
