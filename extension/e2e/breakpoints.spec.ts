import { buildSync } from 'esbuild';
import type { DevToolsWindow } from './harness/devtools-window.js';
import { expectKeys } from './harness/panel-checks.js';
import { expect, test } from './harness/test.js';

async function openBreakpoints({ panel }: DevToolsWindow) {
  await panel.getByRole('button', { name: 'Breakpoints' }).click();
  return panel.getByRole('dialog', { name: 'Breakpoints' });
}

/** Waits until the page has received a breakpoint. */
async function waitUntilArmed({ page }: DevToolsWindow) {
  await expect.poll(() => page.evaluate('window.armed')).toBeGreaterThan(0);
}

const COUNT_ARMINGS = `
  window.armed = 0;
  addEventListener('message', ({ data }) => {
    if (data?.command?.type === 'breakpoints') armed = data.command.breakpoints.length;
  });`;

test('a breakpoint pauses a page whose library is ignore-listed, under a strict CSP', async ({ lens }) => {
  const [library] = buildSync({
    stdin: { contents: `import 'lru-lens/devtools'; export * from 'lru-lens';`, resolveDir: process.cwd() },
    bundle: true,
    format: 'esm',
    write: false,
  }).outputFiles;
  const view = await lens.open({
    csp: true,
    files: {
      'node_modules/lru-lens/index.js': `${library.text}\nexport function ignored() { debugger; }`,
      'app.js': `import { ignored, memoize } from './node_modules/lru-lens/index.js';
        window.square = memoize(function squareOf(n) {
          return n * n;
        }, { name: 'square', maxSize: 2 });
        window.checkout = function checkout(n) { window.result = square(n); };
        window.ignored = ignored;
        square(1), square(2);`,
    },
    body: '<script type="module" src="app.js"></script>',
    source: `${COUNT_ARMINGS}
      window.violations = [];
      addEventListener('securitypolicyviolation', (event) => event.blockedURI === 'eval' && violations.push(event.type));`,
  });
  const { panel, page, devtools } = view;
  const getRow = (text: string) =>
    panel.getByRole('grid', { name: 'Entries' }).getByRole('row').filter({ hasText: text });
  await expect(getRow('square(2)')).toBeVisible();

  await test.step('DevTools does skip a debugger statement in this library', async () => {
    expect(
      await page.evaluate('new Promise((resolve) => setTimeout(() => resolve(ignored() ?? "ran on")))'),
    ).toBe('ran on');
  });

  await test.step("an eviction pauses, with the application's call on the stack", async () => {
    await (await openBreakpoints(view)).getByRole('checkbox', { name: 'eviction' }).check();
    await devtools.keyboard.press('Escape');
    await waitUntilArmed(view);
    await view.runUntilPaused('checkout(3)');
    await expect(devtools.locator('.call-frame-title-text', { hasText: 'checkout' })).toBeVisible();
  });

  await test.step('the panel is live while paused, and the resumed code returns an edit', async () => {
    await view.showPanel();
    await expect(getRow('square(3)')).toBeVisible();
    await expect(getRow('square(1)')).toHaveCount(0);
    await getRow('square(3)').dblclick();
    const editor = panel.getByRole('textbox', { name: 'Value of square(3)' });
    await expect(editor).toHaveValue('9');
    await devtools.keyboard.type('1000\n');
    await expect(getRow('square(3)')).toContainText('1000');
    await getRow('square(2)').click();
    await devtools.keyboard.press('Delete');
    await expect(getRow('square(2)')).toHaveCount(0);
    await panel.getByRole('button', { name: 'Undo' }).click();
    await expect(getRow('square(2)')).toBeVisible();
    await view.resume();
    await expect.poll(() => page.evaluate('window.result')).toBe(1000);
  });

  await test.step('nothing is applied twice', async () => {
    // Run again, the undo above would have taken back the edit too.
    await panel.getByRole('button', { name: 'Undo' }).click();
    await expect(getRow('square(3)')).not.toContainText('1000');
    await expect(panel.getByRole('button', { name: 'Undo' })).toBeDisabled();
    await expect(panel.getByRole('alert')).toHaveCount(0);
    expect(await page.evaluate('[square.cachePeek(3), square.cacheInfo(), violations]')).toEqual([
      9,
      { hits: 0, misses: 3, evictions: 1, size: 2, maxSize: 2 },
      [],
    ]);
  });

  await test.step('Go to source opens the function', async () => {
    await panel.getByRole('button', { name: 'Go to source' }).click();
    await expect(devtools.locator('.cm-activeLine, .cm-highlightedLine').first()).toContainText('squareOf');
  });

  await test.step('a breakpoint on one key outlives a reload, also behind another panel', async () => {
    await view.showPanel();
    const dialog = await openBreakpoints(view);
    await dialog.getByRole('checkbox', { name: 'eviction' }).uncheck();
    await dialog.getByRole('textbox', { name: 'Arguments' }).fill('7');
    await devtools.keyboard.press('Enter');
    await expect(dialog.getByRole('listitem')).toHaveText('misssquare(7)');
    await view.showTab('Sources');
    await page.reload();
    await waitUntilArmed(view);
    await view.runUntilPaused('for (const n of [5, 6, 7, 8]) checkout(n)');
    await view.showPanel();
    await expect(getRow('square(6)')).toBeVisible();
    await expect(getRow('square(7)')).toHaveCount(0);
    await view.resume();
    await expect(getRow('square(8)')).toBeVisible();
  });
});

test('a breakpoint pauses a call that is made while the page loads, reload after reload', async ({
  lens,
}) => {
  const view = await lens.open(`${COUNT_ARMINGS}
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    const square = memoize((n) => n * n, { name: 'square' });
    window.stored = Object.keys(sessionStorage);
    for (const n of [1, 2, 3]) square(n);
    window.loaded = true;`);
  const { page, panel, devtools } = view;
  const dialog = await openBreakpoints(view);
  await dialog.getByRole('textbox', { name: 'Arguments' }).fill('2');
  await devtools.keyboard.press('Enter');
  await waitUntilArmed(view);
  await devtools.keyboard.press('Escape');

  await page.reload({ waitUntil: 'commit' });
  await view.waitForPause();
  await expectKeys(await view.showPanel(), ['square(1)']);

  await test.step('again, from that pause', async () => {
    const navigated = page.waitForEvent('framenavigated');
    await panel.evaluate(() => chrome.devtools.inspectedWindow.reload());
    await navigated;
    await view.waitForPause();
    await expectKeys(await view.showPanel(), ['square(1)']);
    await view.resume();
    await expectKeys(panel, ['square(3)', 'square(2)', 'square(1)']);
    expect(await page.evaluate('[stored, sessionStorage.length]')).toEqual([[], 0]);
  });

  await test.step('once removed, it is not carried over', async () => {
    await page.evaluate('armed = 1');
    await (await openBreakpoints(view)).getByRole('button', { name: /^Remove the breakpoint/ }).click();
    await page.waitForFunction('armed === 0');
    await page.reload();
    expect(await page.evaluate('loaded')).toBe(true);
  });
});

test("each Pause on… item of an entry pauses on that key's event and on no other", async ({ lens }) => {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    ${COUNT_ARMINGS}
    window.square = memoize((n) => n * n, { name: 'square', maxSize: 2 });
    square(1), square(2);`);
  const { panel, page } = view;
  await panel.getByRole('grid', { name: 'Entries' }).getByText('square(1)').click();
  const toggleBreakpoint = async (event, expectedCount) => {
    await panel.getByRole('button', { name: 'Pause on this key' }).click();
    await panel.getByRole('menuitemcheckbox', { name: `Pause on its ${event}` }).click();
    await expect.poll(() => page.evaluate('armed')).toBe(expectedCount);
  };

  // In each case an earlier call has the same event for another key, and a later one would change the entries.
  for (const [event, calls, keysAtPause] of [
    ['hit', [2, 1, 2], [1, 2]],
    ['eviction', [2, 1, 3, 4, 5], [4, 3]],
    ['miss', [6, 1, 7], [6, 5]],
    ['put', [8, 9, 1, 2], [1, 9]],
  ]) {
    await test.step(event, async () => {
      await toggleBreakpoint(event, 1);
      await view.runUntilPaused(`for (const n of [${calls}]) square(n)`);
      await view.showPanel();
      await expectKeys(
        panel,
        keysAtPause.map((n) => `square(${n})`),
      );
      await view.resume();
      await toggleBreakpoint(event, 0);
    });
  }
});
