import { EXTENSION_DIRECTORY } from '../../scripts/paths.js';
import { createCacheSource } from './harness/cache-source.js';
import { Lens } from './harness/lens.js';
import { editValue, expectHits, expectKeys, getCacheItem } from './harness/panel-checks.js';
import { expect, test } from './harness/test.js';

/** Makes `window.heard` list the type of each message that is posted to the window. */
const LISTEN = `window.heard = []; addEventListener('message', ({ data }) => heard.push(data.type));`;

/** As the browser's button does. A page that calls `history.back()` may be frozen before it has answered the test. */
async function goBack(page): Promise<void> {
  const session = await page.context().newCDPSession(page);
  const { entries, currentIndex } = await session.send('Page.getNavigationHistory');
  await session.send('Page.navigateToHistoryEntry', { entryId: entries[currentIndex - 1].id });
}

test('the panel is right when opened late, and when closed and opened again', async ({ lens }) => {
  const page = await lens.openPage(`${createCacheSource('users', [1, 2, 3, 4])} cache.get(2); ${LISTEN}`);
  const first = await lens.inspect(page);
  await expectKeys(first.panel, [2, 4, 3]);

  await test.step('it follows the DevTools theme', async () => {
    await first.setTheme('dark');
    await expect(first.panel.locator('.lru-panel')).toHaveAttribute('data-theme', 'dark');
  });

  await test.step('it catches up after being hidden', async () => {
    await first.showTab('Console');
    await page.evaluate('cache.get(3)');
    await expectKeys(await first.showPanel(), [3, 2, 4]);
  });

  await test.step('closing DevTools ends the session', async () => {
    await first.close();
    await page.waitForFunction(`heard.includes('disconnect')`);
  });

  await page.evaluate('cache.set(5, 50); cache.get(2)');
  const second = await lens.inspect(page);
  await expectKeys(second.panel, [2, 5, 3]);
  await expectHits(second.panel, [2, 0, 1]);
});

test('the panel follows reload, pushState, navigation and the back/forward cache', async ({ lens }) => {
  const { page, panel } = await lens.open(createCacheSource('first', [1]));

  await test.step('a reload starts afresh, from the first event', async () => {
    await page.evaluate('cache.set(2, 20)');
    await expectKeys(panel, [2, 1]);
    await page.reload();
    await expectKeys(panel, [1]);
    await expect(getCacheItem(panel, 'first')).toHaveCount(1);
  });

  await test.step('pushState keeps the session', async () => {
    await page.evaluate(`${LISTEN} history.pushState(null, '', '?route'); cache.set(3, 30)`);
    await expectKeys(panel, [3, 1]);
    await editValue(panel, 0, '33');
    expect(await page.evaluate('heard')).not.toContain('connect');
  });

  await test.step('another site replaces the caches', async () => {
    await page.goto(await lens.site.add({ source: createCacheSource('second', [7]), crossOrigin: true }));
    await expectKeys(panel, [7]);
    await expect(getCacheItem(panel, 'first')).toHaveCount(0);
  });

  await test.step('going back restores the same cache, still live', async () => {
    await goBack(page);
    // Key 3 is not in the page's source, so only the back/forward cache can have kept it.
    await expectKeys(panel, [3, 1]);
    await expect(getCacheItem(panel, 'second')).toHaveCount(0);
    await editValue(panel, 1, '11');
  });
});

test('two tabs each show and edit their own caches', async ({ lens }) => {
  const url = await lens.site.add(createCacheSource('users', [1]));
  const left = await lens.open({ url });
  const right = await lens.open({ url });
  await left.page.evaluate('cache.set(2, 20)');
  await right.page.reload();
  await right.page.evaluate('cache.set(3, 30)');
  await expectKeys(right.panel, [3, 1]);
  await editValue(right.panel, 1, '99');

  await expectKeys(left.panel, [2, 1]);
  await expect(getCacheItem(left.panel, 'users')).toHaveCount(1);
  expect(await left.page.evaluate('cache.peek(1)')).toBe(10);
  expect(await right.page.evaluate('cache.peek(1)')).toBe(99);
});

test('a page with no cache gets no log, no message and no port', async ({ lens }) => {
  const { page, panel } = await lens.open({
    source: `import 'lru-lens/devtools'; import { LruCache } from 'lru-lens'; window.LruCache = LruCache; ${LISTEN}`,
    iframes: [{ body: 'No runtime here', crossOrigin: true }],
  });
  const logs = [];
  page.on('console', (message) => logs.push(message.text()));
  await panel.evaluate(() => {
    window.traffic = [];
    const { connect } = chrome.tabs;
    chrome.tabs.connect = (...args) => traffic.push('port') && connect(...args);
    chrome.runtime.onMessage.addListener(({ type }) => void traffic.push(type));
  });
  await page.reload();
  await expect(panel.getByText(`lru-lens/devtools`)).toBeVisible();
  expect(await page.evaluate('heard')).toEqual([]);
  expect(await panel.evaluate('traffic')).toEqual([]);

  await page.evaluate(`window.cache = new LruCache({ name: 'late' }).set(1, 10)`);
  await expectKeys(panel, [1]);
  expect((await page.evaluate('heard')).slice(0, 2)).toEqual(['hello', 'connect']);
  // The discovery requests that follow the reload may arrive after the cache exists, and get responses too.
  expect(await panel.evaluate('traffic.sort().join(" ")')).toMatch(/^(announcement )+port$/);
  expect(logs).toEqual([]);
});

test("one of Chrome's own pages is reported as inaccessible, until the user leaves it", async ({ lens }) => {
  const { page, panel } = await lens.open(createCacheSource('users', [1, 2]));
  const url = page.url();
  await expectKeys(panel, [2, 1]);
  await page.goto('chrome://version');
  await expect(panel.getByText('This page cannot be inspected')).toBeVisible();
  await page.goto(url);
  await expectKeys(panel, [2, 1]);
});

test('a page that was open before the install is offered a reload, which connects it', async () => {
  const lens = await Lens.launch({ extension: false, args: ['--enable-unsafe-extension-debugging'] });
  try {
    const page = await lens.openPage(createCacheSource('users', [1, 2]));
    const browser = await lens.context.browser().newBrowserCDPSession();
    await browser.send('Extensions.loadUnpacked', { path: EXTENSION_DIRECTORY });
    const { panel } = await lens.inspect(page);
    await expect(panel.getByText(/reload this page/i).first()).toBeVisible();
    await panel.getByRole('button', { name: /^Reload( this| the)?( page)?$/ }).click();
    await expectKeys(panel, [2, 1]);
  } finally {
    await lens.close();
  }
});
