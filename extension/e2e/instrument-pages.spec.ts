// "Instrument and reload": the kinds of script and page that it reaches.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { ROOT } from '../../scripts/paths.js';
import {
  createMemoScript,
  expectListed,
  getToolbarButton,
  instrumentAndReload,
} from './harness/instrumentation.js';
import { getCacheItem } from './harness/panel-checks.js';
import { StaticServer } from './harness/static-server.js';
import { expect, test } from './harness/test.js';

test('scripts of every kind show their caches, in frames and workers too', async ({ lens }) => {
  await using server = await StaticServer.start({
    'classic.js': createMemoScript('classic'),
    'module.js': `${createMemoScript('moduleScript')}; await import('./lazy.js');`,
    'lazy.js': createMemoScript('lazy'),
    'frame.html': `<script>${createMemoScript('sameSite')}</script>`,
    'remote.html': `<script src="remote.js"></script><script>new Worker('remote-worker.js')</script>`,
    'remote.js': createMemoScript('crossSite'),
    'remote-worker.js': createMemoScript('crossSiteWorker'),
    'worker.js': `importScripts('imported.js'); ${createMemoScript('classicWorker')}`,
    'imported.js': createMemoScript('imported'),
    'module-worker.js': `import './dependency.js';`,
    'dependency.js': createMemoScript('moduleWorker'),
    'shared.js': `${createMemoScript('shared')}; onconnect = ({ ports }) => ports[0].postMessage(results.shared);`,
    'broken.js': 'const = 1;',
    'huge.js': `window.hugeRan = true; //${'x'.repeat(21 * 2 ** 20)}`,
  });
  server.files['index.html'] = `<!doctype html>
    <script>const namesBefore = Object.keys(window); ${createMemoScript('inline')}</script>
    <script src="classic.js"></script>
    <script type="module" src="module.js"></script>
    <script type="module">${createMemoScript('inlineModule')}</script>
    <script>
      window.workers = [new Worker('worker.js'), new Worker('module-worker.js', { type: 'module' })];
      new Worker(URL.createObjectURL(new Blob(['1'])));
      new SharedWorker('shared.js', { name: Math.random() }).port.onmessage = ({ data }) => (results.shared = data);
    </script>
    <iframe src="frame.html"></iframe>
    <iframe src="${server.otherOrigin}/remote.html"></iframe>
    <iframe srcdoc="<script>${createMemoScript('srcdoc')}</script>"></iframe>
    <a download href="classic.js">Download</a>`;
  const view = await lens.open({ url: server.origin });
  const { panel, page } = view;
  const readState = () => page.evaluate('[results, Object.keys(window)]');
  await expect.poll(() => page.evaluate('results')).toMatchObject({ lazy: 55, shared: 55 });
  const plainState = await readState();

  await panel.locator('.lru-empty').getByRole('button', { name: 'Instrument and reload' }).click();
  await test.step('a page whose HTML is replaced needs permission to reach another local server', async () => {
    await expect(panel.getByText('Allow local network access')).toBeVisible();
    await lens.context.grantPermissions(['local-network-access'], { origin: server.origin });
    await page.reload();
  });
  const names = `inline classic moduleScript lazy inlineModule sameSite crossSite crossSiteWorker srcdoc
    classicWorker imported moduleWorker`;
  for (const name of names.split(/\s+/)) await expect(getCacheItem(panel, name).first()).toBeVisible();
  await expect.poll(readState).toEqual(plainState);

  await test.step('a download is not transformed', async () => {
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Download').click()]);
    expect(readFileSync(await download.path(), 'utf8')).toBe(server.files['classic.js']);
  });

  await test.step('a script that is served unchanged is listed with the reason', async () => {
    await page.evaluate(`for (const src of ['broken.js', 'huge.js'])
      document.head.append(Object.assign(document.createElement('script'), { src }))`);
    await expect.poll(() => page.evaluate('window.hugeRan')).toBe(true);
    await expectListed(
      panel,
      /broken\.js It cannot be parsed/,
      /huge\.js It exceeds the limit of 20 MiB/,
      'blob: worker',
    );
  });
});

test('a file: page is instrumented', async ({ lens }, testInfo) => {
  mkdirSync(testInfo.outputDir, { recursive: true });
  writeFileSync(testInfo.outputPath('app.js'), createMemoScript('external'));
  const path = testInfo.outputPath('my page.html');
  writeFileSync(
    path,
    `<script>// 斐波那契\n${createMemoScript('inline')}</script><script src="app.js"></script>`,
  );
  const view = await lens.open({ url: pathToFileURL(path).href });
  await instrumentAndReload(view);
  for (const name of ['inline', 'external']) await expect(getCacheItem(view.panel, name)).toBeVisible();
});

test('a page behind a service worker is instrumented, and its cache keeps the originals', async ({
  lens,
}) => {
  await using server = await StaticServer.start({
    'index.html': `<script src="app.js"></script><script>navigator.serviceWorker.register('sw.js')</script>`,
    'app.js': createMemoScript('offline'),
    'sw.js': `
      oninstall = (event) => event.waitUntil(caches.open('v1').then((cache) => cache.addAll(['/', 'app.js'])));
      onactivate = () => clients.claim();
      onfetch = (event) => event.respondWith(caches.match(event.request).then((hit) => hit ?? fetch(event.request)));`,
  });
  const view = await lens.open({ url: server.origin });
  const { page, panel } = view;
  await expect.poll(() => page.evaluate('!!navigator.serviceWorker.controller')).toBe(true);
  await instrumentAndReload(view);
  await expect(getCacheItem(panel, 'offline')).toBeVisible();
  await page.evaluate(`caches.open('v1').then((cache) => cache.add('app.js'))`);
  expect(await page.evaluate(`caches.match('app.js').then((hit) => hit.text())`)).toBe(
    server.files['app.js'],
  );

  await getToolbarButton(panel, 'Stop instrumenting').click();
  await page.reload();
  expect(await page.evaluate('[!!navigator.serviceWorker.controller, /memo/.test(offline)]')).toEqual([
    true,
    false,
  ]);
});

for (const [size, padding] of [
  ['small', ''],
  ['large', `// ${'padding '.repeat(100_000)}`],
]) {
  test(`a minified bundle with a ${size} source map has its original names, locations and stacks`, async ({
    lens,
  }) => {
    const source = `import memoizeOne from 'memoize-one';
      const memo = new Map();
      function countPaths(stepCount) {
        if (memo.has(stepCount)) return memo.get(stepCount);
        if (stepCount < 0) throw new Error('negative step count');
        memo.set(stepCount, stepCount < 2 ? 1 : countPaths(stepCount - 1) + countPaths(stepCount - 2));
        return memo.get(stepCount);
      }
      const formatTotal = memoizeOne((total) => 'Total: ' + total);
      window.run = (stepCount) => formatTotal(countPaths(stepCount));
      window.run(5);
      ${padding}`;
    const [map, script] = buildSync({
      stdin: { contents: source, resolveDir: ROOT, sourcefile: 'src/stairs.js' },
      absWorkingDir: ROOT,
      bundle: true,
      minify: true,
      sourcemap: true,
      outfile: 'app.js',
      write: false,
    }).outputFiles;
    await using server = await StaticServer.start({
      'index.html': '<script src="app.js"></script>',
      'app.js': script.text,
      'app.js.map': map.text,
    });
    const view = await lens.open({ url: server.origin });
    const { panel, page, devtools } = view;
    await instrumentAndReload(view);
    await expect(getCacheItem(panel, 'formatTotal')).toBeVisible();
    await getCacheItem(panel, 'countPaths').click();
    await expect(panel.getByText('stairs.js:3').first()).toBeVisible();

    await page.evaluate('void setTimeout(() => run(-1))');
    await view.showTab('Console');
    await expect(devtools.locator('.console-error-level', { hasText: 'negative step count' })).toContainText(
      /stairs\.js:5:\d+.*stairs\.js:10:\d+/s,
    );
    await view.showPanel();
    await panel.getByText('stairs.js:3').first().click();
    await expect(devtools.getByText('Line 3, Column')).toBeVisible();
  });
}
