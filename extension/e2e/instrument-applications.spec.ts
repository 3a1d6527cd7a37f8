// "Instrument and reload" on code that was not written for it: production builds and development servers.

import { INSTALL_TIMEOUT_MS } from './harness/installed-package.js';
import { expectListed, getToolbarButton, instrumentAndReload } from './harness/instrumentation.js';
import { getCacheItem } from './harness/panel-checks.js';
import { installApplications, REAL_APPLICATIONS } from './harness/real-applications.js';
import { test } from './harness/shop-test.js';
import { StaticServer } from './harness/static-server.js';
import { expect } from './harness/test.js';

for (const [name, { build, readySelector, interact }] of Object.entries(REAL_APPLICATIONS)) {
  test(`a production build of ${name} behaves the same, and shows its caches`, async ({ lens }) => {
    test.setTimeout(INSTALL_TIMEOUT_MS);
    await using server = await StaticServer.start(build(installApplications()));
    const page = await lens.openPage({ url: server.origin });
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    await page.locator(readySelector).first().waitFor();
    const expected = await interact(page);

    const view = await lens.inspect(page);
    await instrumentAndReload(view);
    await page.locator(readySelector).first().waitFor();
    expect(await interact(page)).toEqual(expected);
    expect(errors).toEqual([]);
    await expect(view.panel.getByRole('treeitem').first()).toBeVisible();
  });
}

for (const bundler of ['Vite', 'bundled Vite', 'webpack']) {
  test(`the shop under ${bundler} with no plugin shows its caches by their names`, async ({
    lens,
    serve,
  }) => {
    const view = await lens.open({ url: await serve(bundler, { plain: true }).url });
    const { page, panel } = view;
    await expect(page.getByRole('status')).toContainText('Tins: 8 · Boxes: 2');
    await instrumentAndReload(view);
    await expect(page.getByRole('status')).toContainText('Tins: 8 · Boxes: 2');
    for (const name of ['fewestBoxes', 'selectBargains', 'selectCartLines', 'selectCartTotals'])
      await expect(getCacheItem(panel, name)).toHaveCount(1);
    await getCacheItem(panel, 'fewestBoxes').click();
    await expect(panel.getByRole('button', { name: /\.ts:\d+$/ })).toBeVisible();
  });
}

test('a page or frame that has the plugin is not instrumented twice', async ({ lens, serve }) => {
  const url = await serve('Vite').url;
  const view = await lens.open({ url });
  const { page, panel } = view;
  await expect(getCacheItem(panel, 'fewestBoxes')).toBeVisible();
  await getToolbarButton(panel, 'Instrument and reload').click();
  await expect(panel.getByText('This page has the LRU Lens plugin')).toBeVisible();

  await using server = await StaticServer.start({ 'index.html': `<iframe src="${url}"></iframe>` });
  await page.goto(server.origin);
  await instrumentAndReload(view);
  await expect(page.frameLocator('iframe').getByRole('status')).toContainText('Tins: 8 · Boxes: 2');
  await expectListed(panel, 'The LRU Lens plugin already instruments this frame.');
  for (const name of ['fewestBoxes', 'selectCartTotals'])
    await expect(getCacheItem(panel, name)).toHaveCount(1);
});
