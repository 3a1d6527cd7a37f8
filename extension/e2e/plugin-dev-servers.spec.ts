import { Lens } from './harness/lens.js';
import { editValue, expectKeys, expectValues, getCacheItem } from './harness/panel-checks.js';
import { test } from './harness/shop-test.js';
import { expect } from './harness/test.js';

const getSummary = (panel) => panel.getByRole('region', { name: 'Summary' });
const getOpenedLine = (devtools, hasText) =>
  devtools.locator('.cm-activeLine, .cm-highlightedLine', { hasText });

/** Each bundler looks for this exact text. */
const ACCEPT = {
  Vite: 'import.meta.hot.accept();',
  'bundled Vite': 'import.meta.hot.accept();',
  webpack: 'import.meta.webpackHot.accept();',
};

/** A CommonJS dependency with a cache of its own. */
const DEPENDENCY = {
  'node_modules/slugs/package.json': '{ "name": "slugs", "version": "1.0.0" }',
  'node_modules/slugs/index.js': `'use strict';
    const memoize = require('lodash.memoize');
    const toSlug = memoize((text) => text.toLowerCase());
    module.exports = toSlug;`,
};

const WORKER = `
  const memo = new Map<number, number>();
  function paths(n: number): number {
    if (n < 2) return 1;
    if (!memo.has(n)) memo.set(n, paths(n - 1) + paths(n - 2));
    return memo.get(n);
  }
  onmessage = ({ data }) => postMessage(paths(data));`;

for (const bundler of ['Vite', 'bundled Vite', 'webpack']) {
  test.describe(`under the ${bundler} development server`, () => {
    test('the shop shows its selectors and its table, with no import of LRU Lens', async ({
      lens,
      serve,
    }) => {
      const view = await lens.open({ url: await serve(bundler).url });
      const { page, panel, devtools } = view;
      await expect(page.getByRole('status')).toContainText('Tins: 8 · Boxes: 2');
      for (const kind of [
        'Black',
        'Green',
        'Oolong',
        'Herbal',
        'All',
        'Black',
        'Green',
        'Oolong',
        'Herbal',
        'All',
      ]) {
        await page.getByRole('button', { name: kind, exact: true }).click();
      }

      await test.step('one selector never hits', async () => {
        const names = [
          'fewestBoxes',
          'selectBargains',
          'selectCartLines',
          'selectCartTotals',
          'selectVisibleProducts',
        ];
        const shown = panel.locator('[role=treeitem][aria-level="1"]:not([aria-expanded]) .lru-cache-name');
        await expect.poll(async () => (await shown.allTextContents()).sort()).toEqual(names);
        await getCacheItem(panel, 'selectCartTotals').click();
        await expect(getSummary(panel)).toContainText(/Hits [1-9]\d* Misses 1 /);
        await getCacheItem(panel, 'selectBargains').click();
        await expect(getSummary(panel)).toContainText(/Hits 0 Misses [1-9]\d /);
        await expect(panel.getByRole('tab', { name: 'Findings (1)' })).toBeVisible();
      });

      await test.step('the graph has its inputs, and typing finds the unstable useMemo', async () => {
        await panel.getByRole('tab', { name: 'Dependencies' }).click();
        await expect(panel.locator('.lru-graph-node', { hasText: 'selectProducts' })).toBeVisible();
        await page.getByLabel('Gift note').pressSequentially('Enjoy');
        await panel.getByRole('tab', { name: 'Findings (2)' }).click();
        await expect(panel.getByRole('article', { name: /budget is a new object/ })).toContainText(
          'gift-box.tsx:18',
        );
        await panel.getByRole('tab', { name: 'Entries' }).click();
      });

      await test.step('its source location opens the original line', async () => {
        await panel.getByRole('button', { name: /^selectors\.ts:\d+$/ }).click();
        await expect(getOpenedLine(devtools, 'export const selectBargains = createSelector(')).toBeVisible();
        await view.showPanel();
        await getCacheItem(panel, 'fewestBoxes').click();
        await panel.getByRole('button', { name: 'Go to source' }).click();
        await expect(getOpenedLine(devtools, 'function fewestBoxes(tins: number)')).toBeVisible();
        await view.showPanel();
      });

      await test.step("an edit to the table changes the page's answer", async () => {
        await expect(panel.getByRole('grid', { name: 'Entries' }).getByRole('row').nth(1)).toContainText(
          'fewestBoxes(8)',
        );
        await editValue(panel, 0, '77');
        await page.getByRole('button', { name: 'Black', exact: true }).click();
        await expect(page.getByRole('status')).toContainText('Tins: 8 · Boxes: 77');
      });
    });

    test('a dependency, a worker and lru-lens itself share one runtime', async ({ lens, shop, serve }) => {
      shop.write({
        ...DEPENDENCY,
        'src/solver.ts': WORKER,
        'src/main.tsx': `
          import slug from 'slugs';
          import { memoize } from 'lru-lens';
          import { recordTrace, summarize } from 'lru-lens/trace';
          const recording = recordTrace();
          const double = memoize((n: number) => 2 * n);
          slug('A'), slug('A'), double(1);
          window.seen = summarize(recording.stop()).map(({ name, hits }) => name + hits).sort();
          const worker = new Worker(new URL('./solver.ts', import.meta.url), { type: 'module', name: 'solver' });
          window.solve = (n) => new Promise((done) => { worker.onmessage = ({ data }) => done(data); worker.postMessage(n); });
          // lru-lens-watch
          function add(a, b) { return a + b; }`,
      });
      const server = serve(bundler);
      const { page, panel } = await lens.open({ url: await server.url });
      expect(await page.evaluate('seen')).toEqual(['double0', 'toSlug1']);
      expect(await page.evaluate('solve(3)')).toBe(3);
      await expect.poll(() => server.output).toMatch(/src\/main\.tsx:1[12]:\d+: /);

      await expect(getCacheItem(panel, 'double')).toHaveAttribute('aria-selected', 'true');
      await expect(getCacheItem(panel, 'slugs')).toHaveAttribute('aria-expanded', 'false');
      await getCacheItem(panel, 'slugs').click();
      await getCacheItem(panel, 'toSlug').click();
      await expect(panel.getByRole('button', { name: 'index.js:3' })).toBeVisible();
      await getCacheItem(panel, 'paths').click();
      await expectKeys(panel, ['paths(3)', 'paths(2)']);
    });

    test("a dependency's source location says in any view why it cannot open, and opens once that is fixed", async ({
      lens,
      shop,
      serve,
    }) => {
      test.skip(
        bundler === 'bundled Vite',
        'The dependency is in the same script as the application, which is not ignore-listed.',
      );
      shop.write({
        ...DEPENDENCY,
        'node_modules/slugs/index.js': `const { LruCache } = require('lru-lens');
          exports.slugs = new LruCache();`,
        'src/main.tsx': "import { slugs } from 'slugs'; window.kept = slugs.set('A', 'a');",
      });
      const url = await serve(bundler).url;
      const { panel } = await lens.open({ url });
      await panel.getByRole('button', { name: 'index.js:2' }).click();
      await panel.getByRole('tab', { name: 'Findings' }).click();
      await expect(panel.getByRole('alert')).toContainText('untick the rule for node_modules');

      const rule = { pattern: '/node_modules/|^node:', disabled: true };
      const unticked = await Lens.launch({ settings: { 'skip-stack-frames-pattern': [rule] } });
      try {
        const view = await unticked.open({ url });
        await expect
          .poll(() =>
            view.panel.evaluate(
              'new Promise((done) => chrome.devtools.inspectedWindow.getResources((all) => done(all.map(({ type, url }) => type + url))))',
            ),
          )
          .toContainEqual(expect.stringMatching(/^sm-.*slugs\/index\.js/));
        await view.panel.getByRole('button', { name: 'index.js:2' }).click();
        await expect(getOpenedLine(view.devtools, 'exports.slugs = new LruCache();')).toBeVisible();
      } finally {
        await unticked.close();
      }
    });

    test('a breakpoint and a stack trace are on the original lines', async ({ lens, shop, serve }) => {
      shop.write({
        'src/main.tsx': `type Table = Record<number, number>;

          const memo: Table = {};
          function steps(n: number): number {
            if (n in memo) return memo[n];
            if (n < 0) throw new RangeError('negative');
            if (n === 7) debugger;
            return (memo[n] = n === 0 ? 0 : 1 + steps(n - 1));
          }
          window.steps = steps;
          export {};`,
      });
      const view = await lens.open({ url: await serve(bundler).url });
      await view.page.evaluate('steps(2), void setTimeout(() => steps(-1))');
      await expect(getCacheItem(view.panel, 'steps')).toBeVisible();
      await view.showTab('Console');
      await expect(view.devtools.locator('.console-error-level').last()).toContainText(
        /at steps \(main\.tsx:6:/,
      );
      await view.runUntilPaused('steps(7)');
      await expect(view.devtools.locator('.cm-executionLine')).toContainText('if (n === 7) debugger;');
      await view.resume();
    });

    // Without the plugin, a reload is detected from module URLs, which a bundled page does not have.
    for (const plain of bundler === 'bundled Vite' ? [false] : [false, true]) {
      test(`nine saves leave one cache and no finding, ${plain ? 'without' : 'with'} the plugin`, async ({
        lens,
        shop,
        serve,
      }) => {
        const saveScaleModule = (factor) =>
          shop.write({
            'src/scale.ts': `
              ${plain ? "import { memoize } from 'lru-lens';" : "import memoize from 'memoize-one';"}
              export const scale = memoize((n: number) => n * ${factor}${plain ? ", { name: 'scale' }" : ''});
              (window.kept ??= []).push(scale);
              document.title = String(scale(2));
              ${ACCEPT[bundler]}`,
          });
        saveScaleModule(10);
        shop.write({ 'src/main.tsx': `${plain ? "import 'lru-lens/devtools';" : ''} import './scale.js';` });
        const { page, panel } = await lens.open({ url: await serve(bundler, { plain }).url });
        for (let factor = 11; factor < 20; factor++) {
          saveScaleModule(factor);
          await expectValues(panel, [2 * factor]);
        }
        expect(await page.evaluate('kept.length')).toBe(10);
        await expect(getCacheItem(panel, 'scale')).toHaveCount(1);
        await expect(getCacheItem(panel, 'scale')).not.toContainText(/disposed|×/);
        await expect(getCacheItem(panel, 'Disposed')).toContainText('×9');
        await expect(panel.getByRole('tab', { name: 'Findings', exact: true })).toBeVisible();
        if (plain) return;
        shop.write({ 'src/scale.ts': ACCEPT[bundler] });
        await expect(getCacheItem(panel, 'scale')).toContainText('disposed');
      });
    }
  });
}

test("Vite's pre-bundled dependencies follow a change of the options", async ({ plain, shop, serve }) => {
  shop.write({
    ...DEPENDENCY,
    'src/main.tsx': `
      import 'slugs';
      import { recordTrace } from 'lru-lens/trace';
      document.title = 'caches: ' + recordTrace().stop().caches.map(({ name }) => name);`,
  });
  for (const [options, config, title] of [
    ['{}', '{}', 'caches: toSlug'],
    ["{ exclude: 'node_modules/slugs' }", '{}', 'caches:'],
    ['{}', "{ exclude: ['lru-lens'] }", 'caches: toSlug'],
  ]) {
    shop.write({
      'vite.config.js': `import lruLens from 'lru-lens/vite';
        export default { plugins: [lruLens(${options})], optimizeDeps: ${config} };`,
    });
    const server = serve('Vite');
    await expect(await plain.openPage({ url: await server.url })).toHaveTitle(title);
    await server.stop();
  }
});
