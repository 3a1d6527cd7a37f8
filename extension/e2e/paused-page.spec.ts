import { createCacheSource } from './harness/cache-source.js';
import { editValue, expectHits, expectKeys, getCacheItem } from './harness/panel-checks.js';
import { expect, test } from './harness/test.js';

const getPausedNotice = (panel) => panel.getByText('Paused in debugger');

test('a panel first opened during a pause follows each step, and applies nothing twice', async ({ lens }) => {
  const page = await lens.openPage({
    csp: true,
    source: `
      import 'lru-lens/devtools';
      import { LruCache } from 'lru-lens';
      window.run = () => {
        const cache = (window.cache = new LruCache({ name: 'steps', maxSize: 3 }));
        cache.set(1, 10);
        debugger;
        cache.set(2, 20);
        window.result = cache.get(1);
      };`,
  });
  const view = await lens.inspect(page, { showPanel: false });
  await view.runUntilPaused('run()');
  const panel = await view.showPanel();
  await expectKeys(panel, [1]);
  await expect(getPausedNotice(panel)).toBeVisible();

  await view.stepOver();
  await view.stepOver();
  await view.showPanel();
  await expectKeys(panel, [2, 1]);
  await editValue(panel, 1, `"'); throw 1; // </script>"`);

  await view.resume();
  await expect(getPausedNotice(panel)).toBeHidden();
  expect(await page.evaluate(() => result)).toBe(`'); throw 1; // </script>`);

  // Both the events and the edit have by now also arrived through the port.
  await page.evaluate(() => void cache.set(3, 30));
  await expectKeys(panel, [3, 1, 2]);
  await expectHits(panel, [0, 1, 0]);
});

test('paused iframes are reached, also two with one address', async ({ lens }) => {
  const view = await lens.open({
    iframes: [
      { source: createCacheSource('left', [1]), srcdoc: true },
      { source: createCacheSource('right', [2]), srcdoc: true },
      { source: createCacheSource('far', [3]), crossOrigin: true },
    ],
  });
  const { page, panel } = view;

  for (const [index, name, key] of [
    [1, 'right', 2],
    [2, 'far', 3],
  ]) {
    const frame = await (await page.locator('iframe').nth(index).elementHandle()).contentFrame();
    await getCacheItem(panel, name).click();
    await view.runUntilPaused('cache.set(9, 90); debugger; window.result = cache.get(9)', frame);
    await view.showPanel();
    await expectKeys(panel, [9, key]);
    await editValue(panel, 0, `${key}00`);
    await view.resume();
    expect(await frame.evaluate('result')).toBe(key * 100);
  }
});

test('a pause while the page loads is live, and so is a reload from that pause', async ({ lens }) => {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { LruCache } from 'lru-lens';
    const load = Number(sessionStorage.load ?? 0) + 1;
    sessionStorage.load = load;
    window.cache = new LruCache({ name: 'loads' }).set(load, 0);
    if (load === 2) debugger;`);
  await expectKeys(view.panel, [1]);

  await view.page.reload({ waitUntil: 'commit' });
  await view.waitForPause();
  await expectKeys(await view.showPanel(), [2]);

  await view.panel.evaluate(() => chrome.devtools.inspectedWindow.reload());
  await expectKeys(view.panel, [3]);
  await expect(getCacheItem(view.panel, 'loads')).toHaveCount(1);
  await expect(getPausedNotice(view.panel)).toBeHidden();
});

test('a running page never has its hook called', async ({ lens }) => {
  const view = await lens.open(`${createCacheSource('users', [1])}
    const { exchange } = __LRU_LENS__;
    window.calls = 0;
    __LRU_LENS__.exchange = (json) => (calls++, exchange(json));`);
  const { page, panel } = view;
  await panel.evaluate(() => {
    const { inspectedWindow } = chrome.devtools;
    const original = inspectedWindow.eval;
    window.surveys = 0;
    inspectedWindow.eval = (...args) => ++surveys && original.apply(inspectedWindow, args);
  });
  await page.evaluate('for (const end = Date.now() + 1000; Date.now() < end; ); cache.set(2, 20)');
  await view.waitInPanel('surveys >= 3', true);
  await expectKeys(panel, [2, 1]);
  expect(await page.evaluate('calls')).toBe(0);
});
