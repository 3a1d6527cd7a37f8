import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'vite';
import { EMBEDDING_SOURCE, exportAndOpenHtml } from './harness/embedded-app.js';
import { InstalledPackage } from './harness/installed-package.js';
import { editValue, expectKeys } from './harness/panel-checks.js';
import { getButton } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const INDEX = '<!doctype html><script type="module" src="/main.js"></script>';
const FIB_KEYS = ['fib(5)', 'fib(3)', 'fib(4)'];

let app: InstalledPackage;
test.beforeAll(() => {
  test.setTimeout(600_000);
  app = new InstalledPackage('tarball');
});
test.afterAll(() => app?.remove());

async function runWithVite(files, run) {
  app.write({ 'index.html': INDEX, ...files });
  const server = await createServer({
    root: app.directory,
    logLevel: 'error',
    server: { host: '127.0.0.1', port: 0 },
  });
  try {
    await server.listen();
    await run(server.resolvedUrls.local[0]);
  } finally {
    await server.close();
  }
}

test('mountPanel loads the panel when it is first opened, and its HTML file opens offline', async ({
  plain,
}) => {
  const files = { 'main.js': `${EMBEDDING_SOURCE} mountPanel();`, 'vite.config.js': 'export default {}' };
  await runWithVite(files, async (url) => {
    const page = await plain.openPage({ url });
    const countPanelScripts = () =>
      page.evaluate(
        () => performance.getEntriesByType('resource').filter(({ name }) => /\/app[-.]/.test(name)).length,
      );
    await expect(getButton(page, 'Open the LRU panel')).toBeVisible();
    expect(await countPanelScripts()).toBe(0);
    await getButton(page, 'Open the LRU panel').click();
    await expectKeys(page, FIB_KEYS);
    expect(await countPanelScripts()).toBe(1);
    await expectKeys(await exportAndOpenHtml(plain, page, page), FIB_KEYS);
  });
});

for (const bundledDev of [false, true]) {
  test(`lruLens({ panel: true }) adds it to an application with no call of its own, bundledDev: ${bundledDev}`, async ({
    plain,
  }) => {
    const files = {
      'main.js': `import { memoize } from 'lru-lens';
      window.square = memoize((n) => n * n, { name: 'square' });
      square(3);`,
      'vite.config.js': `import lruLens from 'lru-lens/vite'; export default { experimental: { bundledDev: ${bundledDev} }, plugins: [lruLens({ panel: true })] };`,
    };
    await runWithVite(files, async (url) => {
      const page = await plain.openPage({ url });
      await getButton(page, 'Open the LRU panel').click();
      await expectKeys(page, ['square(3)']);
      await editValue(page, 0, '10');
      expect(await page.evaluate('square(3)')).toBe(10);
    });
  });
}

test('one classic script gives the library and the panel, under a strict CSP', async ({ plain }) => {
  const files = {
    'lru-lens.js': readFileSync(join(app.directory, 'node_modules/lru-lens/dist/panel/lru-lens.global.js')),
    'app.js': `var square = LruLens.memoize((n) => n * n, { name: 'square' }); square(3);`,
  };
  const createBody = (attribute) =>
    `<script src="lru-lens.js" ${attribute}></script><script src="app.js"></script>`;
  const page = await plain.openPage({ files, body: createBody(''), csp: true });
  await getButton(page, 'Open the LRU panel').click();
  await expectKeys(page, ['square(3)']);
  await editValue(page, 0, '10');
  expect(await page.evaluate('square(3)')).toBe(10);
  await expectKeys(await exportAndOpenHtml(plain, page, page), ['square(3)']);

  const without = await plain.openPage({ files, body: createBody('data-panel="off"') });
  expect(await without.evaluate(`[square(4), document.querySelector('lru-lens-panel')]`)).toEqual([16, null]);
});

test('with no document, mountPanel does nothing', () => {
  const use = `mountPanel().unmount(); console.log('ran');`;
  app.write({
    'server.js': `import { mountPanel } from 'lru-lens/panel'; ${use}`,
    'server.cjs': `const { mountPanel } = require('lru-lens/panel'); ${use}`,
  });
  expect([app.runNode('server.js'), app.runNode('--no-experimental-require-module', 'server.cjs')]).toEqual([
    'ran',
    'ran',
  ]);
});
