import type { Locator } from '@playwright/test';
import type { DevToolsWindow } from './harness/devtools-window.js';
import { expectKeys } from './harness/panel-checks.js';
import { expect, test } from './harness/test.js';

const IMPORTS = `import 'lru-lens/devtools'; import { LruCache, memoize } from 'lru-lens';`;

function createPanelHelpers({ panel, page, devtools }: DevToolsWindow) {
  const grid = panel.getByRole('grid', { name: 'Entries' });
  const tree = panel.getByRole('tree', { name: 'Value' });
  return {
    grid,
    tree,
    keyboard: devtools.keyboard,
    details: panel.getByRole('region', { name: 'Entry details' }),
    editor: panel.getByRole('textbox', { name: /^Value of|^Entire value/ }),
    getRow: (text: string): Locator => grid.getByRole('row').filter({ hasText: text }),
    getMember: (text: RegExp): Locator => tree.getByRole('treeitem').filter({ hasText: text }),
    getButton: (name: string): Locator => panel.getByRole('button', { name, exact: true }),
    expectInPage: (code: string) => expect.poll(() => page.evaluate(code)),
  };
}

test("an edit typed in the panel changes what the page's function returns", async ({ lens }) => {
  const view = await lens.open({
    csp: true,
    source: `${IMPORTS}
      window.fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)), { name: 'fib', maxSize: 8 });
      window.order = () => fib.cacheExport().map((entry) => entry.args[0]).join();
      fib(6);`,
  });
  const { panel, page } = view;
  const { grid, tree, getRow, editor, keyboard, getButton, details, expectInPage } = createPanelHelpers(view);

  await test.step('a typo gets a message and changes nothing', async () => {
    await getRow('fib(6)').dblclick();
    await expect(editor).toHaveValue('8');
    await keyboard.type('{a: tru}\n');
    await expect(panel.getByRole('alert')).toContainText('"tru" is not a literal');
    expect(await page.evaluate('fib.cachePeek(6)')).toBe(8);
  });

  await test.step('the edit is returned and marked, and can be undone', async () => {
    await editor.fill('100');
    await keyboard.press('Enter');
    await expect(details).toContainText('edited');
    expect(await page.evaluate('fib(6)')).toBe(100);
    await expect(grid).toBeFocused();
    await keyboard.press('Control+z');
    await expectInPage('fib.cachePeek(6)').toBe(8);
    await expect(details).not.toContainText('edited');
    await expect(panel.getByRole('list', { name: 'History' })).toContainText('Restored by undo: 8');
  });

  await test.step('move, delete, add, resize and clear, and their undo', async () => {
    const orders = [await page.evaluate('order()')];
    const expectOrder = async (order: string) => {
      await expectInPage('order()').toBe(order);
      await expect(grid).toHaveAttribute('aria-rowcount', `${order.split(',').filter(Boolean).length + 1}`);
      orders.push(order);
    };
    await getRow('fib(3)').click();
    await keyboard.press('Alt+ArrowUp');
    await expectOrder('3,6,4,5,2,1,0');
    await keyboard.press('Delete');
    await expectOrder('6,4,5,2,1,0');
    await keyboard.press('+');
    await panel.getByRole('textbox', { name: 'Arguments' }).fill('50');
    await panel.getByRole('textbox', { name: 'Value' }).fill('12n');
    await keyboard.press('Enter');
    await expectOrder('50,6,4,5,2,1,0');
    expect(await page.evaluate('fib.cachePeek(50)')).toBe(12n);
    await getButton('Resize cache').click();
    await keyboard.type('2.5\n');
    await expect(panel.getByRole('alert')).toContainText('an integer');
    await panel.getByRole('textbox', { name: 'maxSize' }).fill('2');
    await keyboard.press('Enter');
    await expectOrder('50,6');
    await getButton('Clear cache').click();
    await expectOrder('');
    for (const order of orders.reverse().slice(1)) {
      await getButton('Undo').click();
      await expectInPage('order()').toBe(order);
    }
    await expect(getButton('Undo')).toBeDisabled();
    // The table follows the page by a frame, and the next step aims at a row.
    await expectKeys(
      panel,
      [6, 4, 5, 3, 2, 1, 0].map((n) => `fib(${n})`),
    );
  });

  await test.step('a draft and its focus outlive incoming events, and the eviction of its entry', async () => {
    await getRow('fib(5)').dblclick();
    await expect(editor).toHaveValue('5');
    await keyboard.type('[1, ');
    await page.evaluate('fib(40)');
    await expect(details).toContainText('Not in the cache');
    await keyboard.type('2]\n');
    await expect(panel.getByRole('alert')).toHaveText('fib(5) is no longer in the cache.');
    await expect(editor).toHaveValue('[1, 2]');
    expect(await page.evaluate('fib.cachePeek(5)')).toBeUndefined();
    await keyboard.press('Escape');
  });

  await test.step('Recompute shows that a result differs, and stores it when asked', async () => {
    await page.evaluate('fib.cachePut(-2, 40)');
    await getRow('fib(40)').click();
    await expect(tree).toContainText('-2');
    await getButton('Recompute').click();
    await expect(details).toContainText('the result differs');
    await page.evaluate('fib.cachePut(-1, 40)');
    await expect(details).not.toContainText('the result differs');
    await getButton('Recompute').click();
    await expect(details).toContainText(/the result differs.*102334155/);
    await getButton('Store').click();
    await expectInPage('fib(40)').toBe(102334155);
  });

  await test.step('the past is read-only', async () => {
    await panel.getByRole('slider').first().press('ArrowLeft');
    await expect(getButton('Clear cache')).toBeDisabled();
    await getRow('fib(40)').dblclick();
    await expect(panel.getByRole('alert')).toContainText('The past is read-only');
    await expect(editor).toHaveCount(0);
  });
});

test('values that break other inspectors show, open and edit without disturbing the page', async ({
  lens,
}) => {
  const view = await lens.open({
    body: '<p id="intro" class="lead wide">Hello</p>',
    source: `${IMPORTS}
      window.ran = [];
      window.cache = new LruCache({ name: '<img src=x onerror=alert(1)>' });
      const { proxy, revoke } = Proxy.revocable({}, {});
      revoke();
      const cycle = { name: 'loop' };
      cycle.self = cycle;
      window.user = { tags: ['a'], address: { city: 'Oslo' }, limits: Object.freeze({ daily: 5 }) };
      window.tags = user.tags;
      cache
        .set('node', document.querySelector('p'))
        .set('window', window)
        .set('revoked', proxy)
        .set('cycle', cycle)
        .set('error', new DOMException('stopped', 'AbortError'))
        .set('getter', { get secret() { ran.push('getter'); }, toJSON() { ran.push('toJSON'); } })
        .set('huge', 'x'.repeat(70e6))
        .set('long', 'y'.repeat(500))
        .set('million', new Uint32Array(1e6).map((_, index) => index))
        .set('k'.repeat(10000) + 1, 'first')
        .set('k'.repeat(10000) + 2, 'second')
        .set('<img src=x onerror=alert(2)>', Symbol('s'))
        .set('user', user);`,
  });
  const { panel, page } = view;
  const { getRow, getMember, editor, keyboard, tree, details, expectInPage } = createPanelHelpers(view);

  await test.step('each has a sensible preview', async () => {
    await expect(getRow('"node"')).toContainText('<p#intro.lead.wide>');
    await expect(getRow('"window"')).toContainText('Window {');
    await expect(getRow('"revoked"')).toContainText(/Proxy#\d+ \(revoked\)/);
    await expect(getRow('"cycle"')).toContainText('self: [Circular]');
    await expect(getRow('"error"')).toContainText('AbortError: stopped');
    await expect(getRow('"huge"')).toContainText('… (70,000,000 characters)');
    await expect(getRow('(10,001 characters)')).toHaveCount(2);
    await expect(getRow('onerror=alert(2)')).toContainText('Symbol(s)');
    await expect(panel.locator('img[src=x]')).toHaveCount(0);
  });

  await test.step('one nested field is edited, and a frozen one is rejected', async () => {
    await getRow('"user"').click();
    await getMember(/^address/)
      .getByText('address')
      .click();
    await getMember(/^city/).getByText('"Oslo"').dblclick();
    await expect(editor).toHaveValue('"Oslo"');
    await keyboard.type("'Bergen'\n");
    await expect(getMember(/^city/)).toContainText('Bergen');
    expect(
      await page.evaluate(`[cache.get('user') === user, user.tags === tags, user.address.city]`),
    ).toEqual([true, true, 'Bergen']);
    await expect(tree).toBeFocused();
    await keyboard.press('ArrowDown');
    await keyboard.press('ArrowRight');
    await getMember(/^daily/).dblclick();
    await expect(panel.getByRole('alert')).toContainText('This object is frozen');
  });

  await test.step("a field's draft outlives its entry", async () => {
    await getMember(/^city/).dblclick();
    await expect(editor).toHaveValue('"Bergen"');
    await keyboard.type('"Tro');
    await page.evaluate(`cache.delete('user')`);
    await expect(details).toContainText('Not in the cache');
    await keyboard.type('mso"\n');
    await expect(panel.getByRole('alert')).toContainText('no longer in the cache');
    await expect(editor).toHaveValue('"Tromso"');
    await keyboard.press('Escape');
  });

  await test.step('a truncated preview is never saved', async () => {
    await getRow('"huge"').dblclick();
    await expect(panel.getByText('Your input replaces the entire value')).toBeVisible();
    await keyboard.press('Enter');
    await getRow('"long"').dblclick();
    await expect(editor).toHaveValue(`"${'y'.repeat(500)}"`);
    await keyboard.press('End');
    await keyboard.press('ArrowLeft');
    await keyboard.type('!\n');
    await expectInPage(`[cache.peek('huge').length, cache.peek('long').length]`).toEqual([70e6, 501]);
  });

  await test.step('keys with equal labels stay distinct', async () => {
    await getRow('"first"').dblclick();
    await editor.fill('1');
    await keyboard.press('Enter');
    await expectInPage(`[1, 2].map((n) => cache.peek('k'.repeat(10000) + n))`).toEqual([1, 'second']);
  });

  await test.step('the last of a million elements is in reach, and a getter is never run', async () => {
    await getRow('"million"').click();
    await getMember(/^\[990,000 … 999,999/).click();
    await getMember(/^\[999,900 … 999,999/).click();
    await expect(getMember(/^999999:/)).toHaveText('999999: 999999');
    await getRow('"getter"').click();
    await getMember(/^secret: \(getter\)/).dblclick();
    await expect(panel.getByRole('alert')).toContainText('accessor');
    expect(await page.evaluate('ran')).toEqual([]);
  });
});

test('an unsupported feature has a disabled button, whose tooltip gives the reason', async ({ lens }) => {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { observe } from 'lru-lens/adapters';
    observe(new Map([[1, 2]]), { name: 'table' });`);
  const resizeButton = createPanelHelpers(view).getButton('Resize cache');
  await expect(resizeButton).toBeDisabled();
  await expect(resizeButton).toHaveAttribute('title', /has no capacity/);
});
