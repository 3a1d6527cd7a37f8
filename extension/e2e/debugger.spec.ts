import { expect, test } from './harness/test.js';

const PRELUDE = `
  import 'lru-lens/devtools';
  import { LruCache, memoize } from 'lru-lens';
  import { createPartitions } from './runtime/trace/fixtures/recursions.js';
  function createFib(maxSize) {
    const fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)), { name: 'fib', maxSize });
    return fib;
  }
`;

function createPanelHelpers(panel) {
  const tree = panel.getByRole('treegrid', { name: 'Call tree' });
  return {
    tree,
    openTab: (name) => panel.getByRole('tab', { name }).click(),
    getButton: (name) => panel.getByRole('button', { name, exact: true }),
    selected: tree.getByRole('row', { selected: true }),
    missExplanation: panel.getByRole('region', { name: 'Why did this miss?' }),
    history: panel.getByRole('region', { name: 'History', exact: true }),
    footer: panel.locator('.lru-canvas-footer output'),
    summary: panel.locator('.lru-calls-summary'),
  };
}

/** Returns the number of non-transparent pixels in the view's canvas. */
function measurePaintedPixels(panel) {
  return panel.locator('.lru-scroll-canvas canvas').evaluate((canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 20, canvas.width, canvas.height - 20);
    return data.filter((value, index) => index % 4 === 3 && value > 0).length;
  });
}

test('a recursion reads as a tree, a flame chart and a key map, at any moment', async ({ lens }) => {
  const { panel } = await lens.open(`${PRELUDE} (window.p = createPartitions(32))(40);`);
  const { tree, openTab, getButton, selected, missExplanation, history, footer, summary } =
    createPanelHelpers(panel);

  await test.step('the tree folds and moves by keyboard', async () => {
    await openTab('Calls');
    await expect(summary).toHaveText('565 calls');
    await tree.press('ArrowDown');
    await expect(selected).toContainText(/\(40\)37338computed/);
    await expect(missExplanation).toContainText('First use');
    await tree.press('ArrowLeft');
    await expect(selected).toHaveAttribute('aria-expanded', 'false');
    await expect(selected).toContainText('+564');
    await tree.press('ArrowRight');
    await tree.press('ArrowRight');
    await expect(selected).toContainText('(39)');
    await expect(selected).toHaveAttribute('aria-level', '2');
  });

  await test.step('a recomputation names the key that evicted it', async () => {
    await panel.getByLabel('Calls shown').selectOption('misses');
    await expect(summary).toHaveText('99 matching calls');
    await panel.getByLabel('Calls shown').selectOption('recomputations');
    await expect(summary).toHaveText('58 matching calls');
    await tree.press('Home');
    await tree.getByRole('row').nth(3).click();
    await panel.getByLabel('Calls shown').selectOption('all');
    await expect(selected).toContainText(/\(0\)1recomputed/);
    await expect(missExplanation).toContainText(/Evicted by \w+\(11\) at event/);
    await expect(history).toContainText('Evicted 3 times, and reinserted 3 times');
  });

  await test.step('Enter travels to the call, which is then running', async () => {
    await tree.press('Enter');
    await expect(tree.locator('[aria-current="step"]')).toContainText(/\(0\)running/);
    await expect(summary).not.toHaveText('565 calls');
    await expect(history).toContainText('Evicted once, and not reinserted');
    await expect(getButton('Invalidate dependents')).toBeDisabled();
  });

  await test.step('the flame chart zooms, and follows keys and the pointer', async () => {
    await getButton('Flame chart').click();
    const chart = panel.getByRole('application', { name: 'Call flame chart' });
    await expect(footer).toContainText('(0) · recomputed · running · depth 8');
    await chart.press('ArrowUp');
    await expect(footer).toContainText('(12) · recomputed');
    await chart.press('f');
    await expect(summary).toHaveText('6 calls of 565 calls');
    await chart.press('0');
    await expect(summary).toHaveText('565 calls');
    await chart.hover({ position: { x: 200, y: 26 } });
    await expect(footer).toContainText('(40) · computed · running');
    await panel.page().mouse.wheel(0, -300);
    await expect(summary).toContainText('of 565 calls');
    await panel.getByLabel('Bar width').selectOption('time');
    await expect(summary).toContainText(/[mµ]s$/);
    await expect.poll(() => measurePaintedPixels(panel)).toBeGreaterThan(1000);
  });

  await test.step('the key map shows that moment', async () => {
    await openTab('Key map');
    await expect(panel.getByRole('list', { name: 'Legend' })).toContainText('9 running');
    await panel.getByRole('application', { name: 'Key map' }).press('ArrowDown');
    await expect(footer).toContainText('(22) = 1002: cached, 4 hits');
  });
});

test('the key map shows evicted, missing and extra keys', async ({ lens }) => {
  const { panel, page } = await lens.open(`${PRELUDE}
    window.cell = memoize((i, j) => i * j, { name: 'cell', maxSize: 3 });
    for (const [i, j] of [[0, 0], [0, 1], [1, 1], [2, 2], [2, 2], [1, '0']]) cell(i, j);
  `);
  const { openTab, getButton, missExplanation, footer } = createPanelHelpers(panel);
  await openTab('Key map');
  await expect(panel.getByRole('list', { name: 'Legend' })).toContainText('2 cached2 evicted');
  await expect(panel.getByRole('region', { name: 'Keys that do not fit the map' })).toContainText(
    'cell(1, "0")',
  );
  const map = panel.getByRole('application', { name: 'Key map' });
  await map.press('ArrowRight');
  await expect(footer).toHaveText('cell(0, 0) = 0: evicted, 0 hits');
  await page.evaluate('cell(0, 0)');
  await expect(missExplanation).toContainText('Evicted by cell(2, 2)');
  await map.press('ArrowDown');
  await expect(footer).toHaveText('cell(1, 0): never requested');

  await getButton('Expected…').click();
  const field = panel.getByRole('textbox', { name: 'Keys that you expected' });
  await field.fill('0..1, 0..1\n7');
  await expect(panel.getByRole('alert')).toHaveText("Line 2: this cache's keys have two integers; got 1.");
  await field.fill('0..1, 0..1');
  await expect(panel.getByRole('region', { name: 'Missing' })).toHaveText('Missing: 1cell(1, 0)');
  await expect(panel.getByRole('region', { name: 'Extra' })).toHaveText('Extra: 2cell(1, "0")cell(2, 2)');

  await page.evaluate('cell(1e12, -1e12)');
  await panel
    .getByRole('region', { name: 'Extra' })
    .getByRole('button', { name: /1000000000000/ })
    .click();
  await expect(footer).toHaveText('cell(1000000000000, -1000000000000) = -1e+24: cached, 0 hits, extra');
});

test('an edit reaches all that was computed from it, in other caches too', async ({ lens }) => {
  const { panel, page } = await lens.open(`${PRELUDE}
    const fib = createFib(128);
    window.report = memoize((n) => 'is ' + fib(n), { name: 'report' });
    window.load = memoize(async (n) => n, { name: 'load' });
    report(10);
    load(1);
  `);
  const { getButton, history } = createPanelHelpers(panel);
  await panel.getByRole('grid', { name: 'Entries' }).getByText('fib(5)').click();
  await expect(history).toContainText('Called byfib(6)Computed fromfib(4)fib(3)');
  await getButton('Edit value').click();
  await panel.locator(':focus').fill('105');
  await panel.locator(':focus').press('Enter');
  await expect(history).toContainText('Edited to 105');
  expect(await page.evaluate('report(10)')).toBe('is 55');

  await getButton('Invalidate dependents').click();
  await expect(history).toContainText('Deleted 6 entries');
  await expect(history).toContainText('may also depend on it:1 entry of load');
  expect(await page.evaluate('report(10)')).toBe('is 855');
  await getButton('Delete too').press('Enter');
  await expect(history).toContainText('Also deleted 1 entry');
  expect(await page.evaluate('load.cacheInfo().size')).toBe(0);
  await getButton('Undo').click();
  await expect(history).not.toContainText('Deleted 6 entries');
});

test('a page that is paused in a recursion shows its running calls', async ({ lens }) => {
  const view = await lens.open(`${PRELUDE}
    window.sum = memoize((n) => { if (n === 0) { debugger; return 0; } return n + sum(n - 1); }, { name: 'sum' });
  `);
  const { tree, openTab } = createPanelHelpers(view.panel);
  await openTab('Calls');
  await view.runUntilPaused('sum(3)');
  await view.showPanel();
  await expect(tree.getByText('running')).toHaveCount(4);
  await expect(tree.locator('[aria-current="step"]')).toContainText('sum(0)');
  await view.resume();
  await view.showPanel();
  await expect(tree.getByRole('row').nth(1)).toContainText('sum(3)6computed');
  await expect(tree.getByRole('row')).toHaveCount(5);
});

test('the event log explains any miss, also of a key that is no longer cached', async ({ lens }) => {
  const { panel } = await lens.open(`${PRELUDE}
    window.users = new LruCache({ name: 'users', maxSize: 1 });
    users.set('ada', 1);
    users.set('grace', 2);
    users.get('ada');
  `);
  const { openTab, missExplanation } = createPanelHelpers(panel);
  await openTab('Events');
  await panel.getByRole('grid').getByRole('row').filter({ hasText: 'miss' }).click();
  await expect(missExplanation).toContainText('Evicted by "grace"');
});

test('findings give evidence, lead to the call, and end when fixed', async ({ lens }) => {
  const { panel, page } = await lens.open(`${PRELUDE}
    window.fib = createFib(128);
    fib(20);
    window.breakAll = async () => {
      await import('./demo/examples/findings/remade-broken.js');
      await import('./demo/examples/findings/fresh-argument-broken.js');
      await import('./demo/examples/findings/growth-broken.js');
      fib.cacheClear();
      fib.cacheResize(2);
      fib(20);
    };
  `);
  const { openTab, getButton, missExplanation } = createPanelHelpers(panel);
  const getFinding = (name) => panel.getByRole('article', { name });
  await openTab('Findings');
  await expect(panel.getByText('No findings')).toBeVisible();
  await page.evaluate('breakAll()');
  await expect(panel.getByRole('tab', { name: 'Findings (4)' })).toBeVisible();
  await expect(getFinding('recreated on every call')).toContainText('30 caches of this name');
  await expect(getFinding('keeps growing')).toContainText('2,000 entries');
  await expect(getFinding('evicted and recomputed')).toContainText('1,636 of 1,657 misses');

  await getButton('Resize to 21').click();
  await expect(panel.getByRole('tab', { name: 'Findings (3)' })).toBeVisible();
  expect(await page.evaluate('fib.cacheInfo().maxSize')).toBe(21);

  await getFinding('argument 2 (options) is a new, equal object')
    .getByRole('button', { name: 'Show in Calls' })
    .click();
  await expect(missExplanation).toContainText('A new object as argument 2 (options)');
});

test('the deepest recursion and 150,000 calls stay readable', async ({ lens }) => {
  const { panel, page } = await lens.open(`${PRELUDE}
    window.down = memoize((n) => (n < 0 ? 0 : down(n + 1)), { name: 'down' });
    window.fib = createFib(0);
    window.plain = new LruCache({ name: 'plain' });
  `);
  const { tree, openTab, getButton, selected, footer, summary } = createPanelHelpers(panel);
  await openTab('Calls');
  await page.evaluate('try { down(0) } catch {} down(-1)');
  await expect(tree.getByRole('row').nth(1)).toContainText('down(0)threw');
  await expect(summary).toContainText(/\d,\d{3} calls/);
  await tree.press('End');
  await expect(selected).toContainText('down(-1)');
  await expect(selected).toHaveAttribute('aria-level', '1');
  for (let iteration = 0; iteration < 9; iteration++) await tree.press('PageUp');
  expect(Number(await selected.getAttribute('aria-level'))).toBeGreaterThan(2000);
  await expect(selected.locator('.lru-preview').first()).toBeInViewport({ ratio: 1 });
  await getButton('Flame chart').click();
  await expect(footer).toContainText(/threw · depth \d{4}/);
  await expect.poll(() => measurePaintedPixels(panel)).toBeGreaterThan(1000);

  await panel.getByRole('treeitem', { name: /fib/ }).click();
  await getButton('Tree').click();
  for (let iteration = 1; iteration <= 7; iteration++) {
    await page.evaluate('fib(20)');
    await expect(summary).toHaveText(`${(iteration * 21_891).toLocaleString('en-US')} calls`);
  }
  expect(await tree.getByRole('row').count()).toBeLessThan(100);
  await getButton('Collapse all').click();
  await expect(summary).toHaveText('7 rows');

  await panel.getByRole('treeitem', { name: /plain/ }).click();
  await expect(panel.getByRole('tab', { selected: true })).toHaveText('Entries');
  await expect(panel.getByRole('tab', { name: 'Calls' })).toHaveCount(0);
});
