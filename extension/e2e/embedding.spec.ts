import { EMBEDDING_SOURCE, exportAndOpenHtml } from './harness/embedded-app.js';
import { editValue, expectKeys, expectValues, getCacheItem } from './harness/panel-checks.js';
import { getButton, getCells, getGrid } from './harness/panel-views.js';
import { STRICT_CSP } from './harness/site.js';
import { expect, test } from './harness/test.js';

const DRAWER = `${EMBEDDING_SOURCE} window.panel = mountPanel();`;
const FIB_KEYS = ['fib(5)', 'fib(3)', 'fib(4)'];

const openDrawer = (page) => getButton(page, 'Open the LRU panel').click();
const getDrawer = (page) => page.getByRole('region', { name: 'LRU panel' });
const getHeight = async (locator) => (await locator.boundingBox()).height;

test('the drawer opens, edits, resizes and is remembered, under a strict CSP', async ({ plain }) => {
  const page = await plain.openPage({ source: DRAWER, csp: true });
  await page.setViewportSize({ width: 1200, height: 800 });
  await openDrawer(page);
  await expectKeys(page, FIB_KEYS);
  await editValue(page, 0, '500');
  expect(await page.evaluate('fib.cachePeek(5)')).toBe(500);
  await expect(getGrid(page, 'Entries')).toBeFocused();

  await test.step('a menu takes the keyboard and a click, and gives the focus back', async () => {
    await getCells(getGrid(page, 'Entries'), 2).nth(1).click({ button: 'right' });
    await page.keyboard.press('ArrowDown');
    await expect(page.getByRole('menuitem').nth(1)).toBeFocused();
    await page.getByRole('menuitem', { name: /^Delete/ }).click();
    await expectKeys(page, ['fib(5)', 'fib(4)']);
  });

  await test.step('every view draws, and sizing runs without its worker', async () => {
    for (const name of ['Calls', 'Key map', 'Events', 'Findings', 'Sizing']) {
      await page.getByRole('tab', { name }).click();
    }
    await expect(page.locator('.uplot canvas')).toBeVisible();
    expect(await page.evaluate('violations')).toEqual([]);
  });

  await page.mouse.move(600, 410);
  await page.mouse.down();
  await page.mouse.move(600, 210);
  await page.mouse.up();
  expect(await getHeight(getDrawer(page))).toBeCloseTo(600, 0);
  await page.reload();
  await expect(page.getByRole('tab', { name: 'Sizing' })).toHaveAttribute('aria-selected', 'true');
  await page.getByRole('tab', { name: 'Entries' }).click();
  await expectKeys(page, FIB_KEYS);
  expect(await getHeight(getDrawer(page))).toBeCloseTo(600, 0);

  expect(await page.evaluate('mountPanel() === panel')).toBe(true);
  await getButton(page, 'Close the LRU panel').click();
  await expect(getButton(page, 'Open the LRU panel')).toBeFocused();
  await page.evaluate('document.documentElement.replaceChildren(document.head, document.body)');
  await expect(getButton(page, 'Open the LRU panel')).toBeVisible();
  await page.evaluate('panel.unmount()');
  await expect(page.locator('lru-lens-panel')).toHaveCount(0);
});

for (const [policy, csp, workers] of [
  ['no policy', undefined, 1],
  ["script-src 'self'", "default-src 'none'; script-src 'self'", 0],
  ['Trusted Types', STRICT_CSP, 0],
]) {
  test(`a long history is sized under ${policy}`, async ({ plain }) => {
    const page = await plain.openPage({
      csp,
      source: `${DRAWER.replace('fib(5);', '')}
        window.loop = new LruCache({ name: 'loop', maxSize: 10 });
        for (let n = 0; n < 30_000; n++) loop.get(n % 20) ?? loop.set(n % 20, n);
        window.answering = new Set();
        window.Worker = class extends Worker {
          constructor(...args) { super(...args); this.addEventListener('message', () => answering.add(this)); }
        };`,
    });
    await openDrawer(page);
    await getCacheItem(page, 'loop').click();
    await page.getByRole('tab', { name: 'Sizing' }).click();
    await expect(page.getByRole('tabpanel')).toContainText('At 10 you hit 0%; 20 would hit >99%.');
    expect(await page.evaluate('answering.size')).toBe(workers);
  });
}

test('in an element, neither styles nor keys pass between the panel and the page', async ({ plain }) => {
  const page = await plain.openPage({
    body: `<div id="here"></div><input aria-label="Mine"><p class="lru-panel">Mine</p>`,
    source: `${EMBEDDING_SOURCE}
      window.heard = [];
      for (const type of ['keydown', 'keyup', 'input', 'click']) addEventListener(type, (e) => heard.push(e.key ?? type));
      document.addEventListener('keydown', (e) => e.key === 'f' && e.preventDefault(), true);
      mountPanel(document.getElementById('here'), { theme: 'dark' });`,
  });
  await expectKeys(page, FIB_KEYS);
  expect(await getHeight(page.locator('#here'))).toBe(420);
  await expect(page.getByText('Mine', { exact: true })).toHaveCSS('background-color', 'rgba(0, 0, 0, 0)');

  const readPanelStyles = () =>
    page.locator('#here .lru-panel, #here [role=tab]').evaluateAll((elements) =>
      elements.map((element) => {
        const style = getComputedStyle(element);
        return ['color', 'font', 'letter-spacing', 'text-transform', 'direction', 'padding', '--tone'].map(
          (name) => style.getPropertyValue(name),
        );
      }),
    );
  const before = await readPanelStyles();
  await page.addStyleTag({
    content: `* { color: red !important; font: 30px serif !important; letter-spacing: 4px !important;
      text-transform: uppercase !important; direction: rtl !important; padding: 3px !important; --tone: red; --text: red }`,
  });
  expect(await readPanelStyles()).toEqual(before);

  await page.getByRole('searchbox', { name: 'Filter' }).click();
  await page.keyboard.type('fib(3');
  await expectKeys(page, ['fib(3)']);
  await page.keyboard.press('Escape');
  await getCells(getGrid(page, 'Entries'), 2).first().click();
  await page.keyboard.press('ArrowDown');
  await expect(getGrid(page, 'Entries').getByRole('row', { selected: true })).toContainText('fib(3)');
  expect(await page.evaluate('heard')).toEqual([]);

  await page.getByLabel('Mine').press('Delete');
  expect(await page.evaluate('[heard, fib.cacheInfo().size]')).toEqual([['Delete', 'Delete'], 3]);
  await expect(page.evaluate(`mountPanel(document.getElementById('typo'))`)).rejects.toThrow(
    'mountPanel takes an element, or nothing for a drawer; got null',
  );
});

test('it works by touch at 360 px', async ({ plain }) => {
  const phone = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };
  const context = await plain.context.browser().newContext(phone);
  const page = await context.newPage();
  await page.goto(
    await plain.site.add({ source: DRAWER, body: '<meta name="viewport" content="width=device-width">' }),
  );
  await getButton(page, 'Open the LRU panel').tap();
  await expectKeys(page, FIB_KEYS);

  await getCells(getGrid(page, 'Entries'), 2).first().tap();
  await getButton(page, 'Edit value').tap();
  await page.getByRole('textbox').fill('77');
  await page.keyboard.press('Enter');
  await expect.poll(() => page.evaluate('fib.cachePeek(5)')).toBe(77);
  await getButton(page, 'Go to the start').tap();
  await getButton(page, 'Back to live').tap();
  await page.getByRole('tab', { name: 'Calls' }).tap();
  await expect(page.getByRole('treegrid')).toContainText('fib(4)');
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  await getButton(page, 'Close the LRU panel').tap();
  await expect(getDrawer(page)).toBeHidden();
  await getButton(page, 'Open the LRU panel').tap();

  const session = await context.newCDPSession(page);
  for (const [type, y] of [['touchStart', 200], ['touchMove', 150], ['touchMove', 115], ['touchEnd']]) {
    await session.send('Input.dispatchTouchEvent', { type, touchPoints: y ? [{ x: 180, y }] : [] });
  }
  await expect.poll(() => getHeight(getDrawer(page))).toBeCloseTo(640, 0);
  await context.close();
});

test('beside the extension, each panel sees the edits of the other, and each exports an HTML file', async ({
  lens,
}) => {
  const key = '</script><!--<script>document.title = "ran"</script>';
  const { page, panel, devtools } = await lens.open(DRAWER);
  await openDrawer(page);
  await editValue(panel, 0, '500');
  await expectValues(page, [500]);
  await editValue(page, 1, '300');
  await expectValues(panel, [500, 300]);

  await page.evaluate(
    `window.tags = new LruCache({ name: 'tags' }).set(${JSON.stringify(key)}, '<img src=x>')`,
  );
  const files = [];
  for (const [from, downloads] of [
    [panel, devtools],
    [page, page],
  ]) {
    await expect(getCacheItem(from, 'tags')).toBeVisible();
    files.push(await exportAndOpenHtml(lens, from, downloads));
  }
  files.push(await exportAndOpenHtml(lens, files[0], files[0]));
  for (const file of files) {
    await getCacheItem(file, 'fib').click();
    await expectValues(file, [500, 300, 3]);
    await getCacheItem(file, 'tags').click();
    await expectKeys(file, [JSON.stringify(key)]);
    await expect(file).toHaveTitle('Trace · LRU Lens');
    await expect(file.locator('img')).toHaveCount(0);
    await expect(getButton(file, 'Back to the page')).toHaveCount(0);
  }
});

test("the drawer's breakpoints outlive a reload, in time for a call during the load", async ({ plain }) => {
  const page = await plain.openPage(DRAWER);
  await openDrawer(page);
  await page.evaluate(
    `addEventListener('message', ({ data }) => data.type === 'persistent-breakpoints' && (window.armed = true))`,
  );
  await getButton(page, 'Breakpoints').click();
  await page.getByRole('textbox', { name: 'Arguments' }).fill('2');
  await page.keyboard.press('Enter');
  await page.waitForFunction('window.armed');
  await page.addInitScript(`window.pauses = []; window.__LRU_LENS_PAUSE__ = (reason) => pauses.push(reason)`);
  await page.reload();
  await expect(getButton(page, 'Breakpoints')).toHaveText('1');
  expect(await page.evaluate('pauses')).toEqual(['miss of fib(2)']);
});
