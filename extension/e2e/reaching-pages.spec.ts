// Pages and windows in which the panel could come up empty or blank.

import { readFileSync } from 'node:fs';
import { createCacheSource } from './harness/cache-source.js';
import { Lens } from './harness/lens.js';
import { editValue, expectKeys, getCacheItem } from './harness/panel-checks.js';
import { expect, test } from './harness/test.js';

const BYSTANDERS = [{ body: 'An advert', crossOrigin: true }, { body: 'A widget' }];

test('a page with iframes is live when the panel first opens during a pause, and after it', async ({
  lens,
}) => {
  const page = await lens.openPage({
    source: createCacheSource('users', [1]),
    iframes: [...BYSTANDERS, { source: createCacheSource('inner', [7]) }],
  });
  const view = await lens.inspect(page, { showPanel: false });
  await view.runUntilPaused('cache.set(2, 20); debugger; cache.set(3, 30)');
  const panel = await view.showPanel();
  await getCacheItem(panel, 'users').click();
  await expectKeys(panel, [2, 1]);
  await editValue(panel, 0, '22');
  await expect(getCacheItem(panel, 'inner')).toBeVisible();

  await view.resume();
  await expectKeys(panel, [3, 2, 1]);
  await editValue(panel, 0, '33');
  expect(await page.evaluate('[cache.peek(2), cache.peek(3)]')).toEqual([22, 33]);
  await getCacheItem(panel, 'inner').click();
  await editValue(panel, 0, '77');
  await page.evaluate(`document.querySelector('iframe:last-of-type').remove()`);
  await expect(getCacheItem(panel, 'inner')).toContainText(/disposed/i);
  await expect(getCacheItem(panel, 'users')).not.toContainText(/disposed/i);
});

test('a page with iframes that reloads into a debugger statement is live', async ({ lens }) => {
  const view = await lens.open({
    source: `
      import 'lru-lens/devtools';
      import { LruCache } from 'lru-lens';
      addEventListener('load', () => {
        if (!sessionStorage.pause) return;
        window.late = new LruCache({ name: 'late' }).set(5, 50);
        debugger;
        late.set(6, 60);
      });`,
    iframes: BYSTANDERS,
  });
  await view.page.evaluate('sessionStorage.pause = true');
  await view.page.reload({ waitUntil: 'commit' });
  await view.waitForPause();
  await expectKeys(await view.showPanel(), [5]);
  await view.resume();
  await expectKeys(view.panel, [6, 5]);
  await editValue(view.panel, 0, '66');
});

test('a frame that is filled by document.write is live, each time that it is filled', async ({ lens }) => {
  const { page, panel } = await lens.open({
    body: '<iframe></iframe>',
    source: `window.fill = (file) => {
      const { contentDocument } = document.querySelector('iframe');
      contentDocument.open();
      contentDocument.write('<script type="module" src="' + file + '"></' + 'script>');
      contentDocument.close();
    };
    fill('first.js');`,
    files: { 'first.ts': createCacheSource('first', [1]), 'second.ts': createCacheSource('second', [2]) },
  });
  await expectKeys(panel, [1]);
  await page.evaluate(`fill('second.js')`);
  await getCacheItem(panel, 'second').click();
  await expectKeys(panel, [2]);
  await editValue(panel, 0, '22');
  await getCacheItem(panel, 'first').click();
  await editValue(panel, 0, '11');
});

test('with no tab, as under remote debugging, the panel says so and imports a trace', async ({ lens }) => {
  const { panel } = await lens.open({ body: 'Another program' });
  // DevTools here always has a tab, so the panel's script is run again in a frame that says it has none.
  await panel.evaluate(`
    chrome.devtools.inspectedWindow = Object.create(chrome.devtools.inspectedWindow, { tabId: { value: null } });
    document.getElementById('panel').replaceWith(Object.assign(document.createElement('div'), { id: 'panel' }));
    import(document.querySelector('script').src + '?again').then(() => {})`);
  await expect(panel.getByRole('heading', { name: 'This target cannot be inspected' })).toBeVisible();
  const buffer = readFileSync(new URL('../../runtime/trace/files/samples/version-1.jsonl', import.meta.url));
  await panel.locator('input[type=file]').setInputFiles({ name: 'a.jsonl', mimeType: 'text/plain', buffer });
  await expect(panel.getByRole('grid', { name: 'Entries' })).toBeVisible();
});

test.describe('in a browser of its own', () => {
  let lens: Lens;
  test.beforeEach(async () => {
    lens = await Lens.launch();
  });
  test.afterEach(() => lens.close());

  test('after the extension is reloaded, the panel says to reload the page, which connects it', async () => {
    const page = await lens.openPage(createCacheSource('users', [1, 2]));
    await lens.reloadExtension();
    const { panel } = await lens.inspect(page);
    await expect(panel.getByRole('heading', { name: 'Reload this page' })).toBeVisible();
    await panel.getByRole('button', { name: 'Reload page' }).click();
    await expectKeys(panel, [2, 1]);
  });

  test('an Incognito window is live and editable', async () => {
    const page = await lens.openIncognito(createCacheSource('users', [1, 2]));
    const { panel } = await lens.inspect(page);
    expect(await panel.evaluate('chrome.extension.inIncognitoContext')).toBe(true);
    await expectKeys(panel, [2, 1]);
    await editValue(panel, 0, '22');
    await page.reload();
    await page.evaluate('cache.set(3, 30)');
    await expectKeys(panel, [3, 2, 1]);
  });
});
