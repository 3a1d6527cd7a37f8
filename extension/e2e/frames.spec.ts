import { createCacheSource } from './harness/cache-source.js';
import { editValue, expectKeys, expectValues, getCacheItem } from './harness/panel-checks.js';
import { expect, test } from './harness/test.js';

test('same-origin, cross-origin and srcdoc iframes are each live, editable and detected when removed', async ({
  lens,
}) => {
  const names = ['near', 'far', 'inline'];
  const { page, panel } = await lens.open({
    iframes: [
      { source: createCacheSource('near', [1]) },
      { source: createCacheSource('far', [2]), crossOrigin: true },
      { source: createCacheSource('inline', [3]), srcdoc: true },
    ],
  });

  for (const [index, name] of names.entries()) {
    const iframe = await page.locator('iframe').nth(index).elementHandle();
    const frame = await iframe.contentFrame();
    await getCacheItem(panel, name).click();
    await frame.evaluate('cache.set(9, 90)');
    await expectKeys(panel, [9, index + 1]);
    await editValue(panel, 0, `${index + 500}`);
    expect(await frame.evaluate('cache.get(9)')).toBe(index + 500);
  }

  for (const name of names) {
    await expect(getCacheItem(panel, name)).not.toContainText(/disposed/i);
    await page.evaluate(`document.querySelector('iframe').remove()`);
    await expect(getCacheItem(panel, name)).toContainText(/disposed/i);
  }

  // The top document never had a cache, and so no port whose closing could report this navigation.
  await page.goto(await lens.site.add({ iframes: [{ source: createCacheSource('next', [4]) }] }));
  await expectKeys(panel, [4]);
  await expect(getCacheItem(panel, 'near')).toHaveCount(0);
});

test('two copies of the runtime work side by side, under a strict CSP', async ({ lens }) => {
  const { page, panel } = await lens.open({
    csp: true,
    source: `${createCacheSource('one', [1])} window.one = cache;`,
    moreSources: [`${createCacheSource('two', [2])} window.two = cache;`],
  });
  await page.evaluate(() => {
    window.violations = [];
    addEventListener('securitypolicyviolation', (event) => violations.push(event.violatedDirective));
  });

  await getCacheItem(panel, 'two').click();
  await expectKeys(panel, [2]);
  await editValue(panel, 0, '222');
  await getCacheItem(panel, 'one').click();
  await expectKeys(panel, [1]);
  await editValue(panel, 0, '111');

  const state = await page.evaluate(() => [[...one.entries()], [...two.entries()], violations]);
  expect(state).toEqual([[[1, 111]], [[2, 222]], []]);
  expect(await page.evaluate(() => one.constructor === two.constructor)).toBe(false);
});

test('malformed messages, and messages from another window, are ignored', async ({ lens }) => {
  const { page, panel } = await lens.open({
    source: `${createCacheSource('users', [1])}
      window.heard = [];
      addEventListener('message', (event) => event.source === window && heard.push(event.data));`,
    iframes: [{ body: 'A stranger', crossOrigin: true }],
  });
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  await expectKeys(panel, [1]);
  const { source, session } = await page.evaluate(() => heard.find(({ type }) => type === 'connect'));
  const address = { lruLens: 1, source, session };

  await page.evaluate((address) => {
    const cycle = { ...address, to: 'panel', type: 'hello', big: 1n };
    cycle.self = cycle;
    const malformed = ['panel', 'page'].flatMap((to) => [
      { ...address, to },
      { ...address, to, type: 'batch', batch: 'two', records: 5 },
      { ...address, to, type: 'command', id: -1 },
      { ...address, to, type: 'ack', batch: Number.NaN },
      { ...address, to, type: 'hello', source: 'x'.repeat(1000) },
      { ...address, to, type: 'bye', lruLens: 0 },
    ]);
    for (const message of [null, 7, 'hello', [], cycle, ...malformed]) postMessage(message, '*');
  }, address);

  // Either of these would end the session, if it came from the page's own window.
  const arrived = page.evaluate(
    () => new Promise((resolve) => addEventListener('message', ({ data }) => data === 'last' && resolve())),
  );
  await page.frames()[1].evaluate((address) => {
    parent.postMessage({ ...address, to: 'panel', type: 'bye' }, '*');
    parent.postMessage({ ...address, to: 'page', type: 'disconnect' }, '*');
    parent.postMessage('last', '*');
  }, address);
  await arrived;

  await page.evaluate('cache.set(2, 20)');
  await expectKeys(panel, [2, 1]);
  await expectValues(panel, [20, 10]);
  await expect(getCacheItem(panel, 'users')).toHaveCount(1);
  expect(errors).toEqual([]);
});
