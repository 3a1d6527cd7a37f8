import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer, preview } from 'vite';
import { runTool } from '../../scripts/run-tool.js';
import { WATCH_EVERY_SAVE } from './harness/dev-server.js';
import { INSTALL_TIMEOUT_MS, InstalledPackage } from './harness/installed-package.js';
import { expectKeys, expectValues, getCacheItem } from './harness/panel-checks.js';
import { expect, test } from './harness/test.js';

const PROGRAM = `
  import { watchWorkers } from 'lru-lens/devtools';
  import { LruCache, memoize } from 'lru-lens';
  import { observe } from 'lru-lens/adapters';
  import { indexedDbStore, localStorageStore } from 'lru-lens/persist';
  import { fileStore } from 'lru-lens/persist/node';
  import { lruHits, recordTrace, stateAt } from 'lru-lens/trace';

  watchWorkers();
  const fib = memoize((n: number): number => (n < 2 ? n : fib(n - 1) + fib(n - 2)), { name: 'fib', maxSize: 3 });
  const recording = recordTrace(fib);
  const result: number = fib(20);
  // @ts-expect-error The function's parameter types carry through.
  const misuse = (): number => fib('20');
  console.log(JSON.stringify([
    result,
    fib.cacheInfo().hits,
    stateAt(recording.stop(), 'fib').entries[0].label,
    lruHits(['a', 'b', 'a'], [1, 2]),
    observe(new Map([[1, 2]]), { name: 'map' }).get(1),
    new LruCache<string, number>().size,
    [indexedDbStore, localStorageStore, fileStore].map((store) => typeof store),
    '__LRU_LENS__' in globalThis,
  ]));`;

function expectWorkingPackage(app) {
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', types: [], outDir: 'out' };
  app.write({
    'program.ts': PROGRAM,
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['program.ts'] }),
  });
  runTool('typescript/bin/tsc', ['--project', app.directory]);
  const stores = ['function', 'function', 'function'];
  expect(JSON.parse(app.runNode('out/program.js'))).toEqual([
    6765,
    18,
    'fib(20)',
    [0, 1],
    2,
    0,
    stores,
    false,
  ]);

  const dist = join(app.directory, 'node_modules/lru-lens/dist');
  const manifest = JSON.parse(readFileSync(join(dist, 'extension/manifest.json'), 'utf8'));
  const needed = [
    manifest.devtools_page,
    'panel.html',
    'injected-runtime.js',
    manifest.background.service_worker,
    ...manifest.content_scripts[0].js,
    manifest.icons[128],
  ];
  expect(needed.filter((file) => !existsSync(join(dist, 'extension', file)))).toEqual([]);
  expect(Object.keys(manifest).filter((key) => /permissions|web_accessible/.test(key))).toEqual([
    'permissions',
  ]);
  expect(manifest.permissions).toEqual(['debugger']);
  expect(
    readdirSync(dist, { recursive: true }).filter((file) => /\.test\.|bench|fixtures/.test(file)),
  ).toEqual([]);
}

const createScaleModule = (factor) => `
  import { memoize } from 'lru-lens';
  export const scale = memoize((n: number) => n * ${factor}, { name: 'scale' });
  document.title = String(scale(2));
  import.meta.hot?.accept();`;

test.describe('installed from npm pack', () => {
  const loopback = { host: '127.0.0.1', port: 0 };
  let app: InstalledPackage;

  test.beforeAll(() => {
    test.setTimeout(INSTALL_TIMEOUT_MS);
    app = new InstalledPackage('tarball');
  });
  test.beforeEach(() =>
    app.write({
      'index.html': '<!doctype html><script type="module" src="/main.ts"></script>',
      'main.ts': `
        import './scale.ts';
        if (import.meta.env.DEV) (await import('lru-lens/devtools')).watchWorkers();
        new Worker(new URL('./worker.ts', import.meta.url), { type: 'module', name: 'helper' });`,
      'scale.ts': createScaleModule(10),
      'worker.ts': `
        import { memoize } from 'lru-lens';
        if (import.meta.env.DEV) import('lru-lens/devtools');
        const half = memoize((n: number) => n / 2, { name: 'half' });
        onmessage = ({ data }) => postMessage(half(data));`,
    }),
  );
  test.afterAll(() => app?.remove());

  test('every entry imports and type-checks, and the extension is there', () => expectWorkingPackage(app));

  test('in Vite development, a hot reload replaces the cache in the panel', async ({ lens }) => {
    const options = { ...loopback, watch: WATCH_EVERY_SAVE };
    const server = await createServer({ root: app.directory, logLevel: 'error', server: options });
    try {
      await server.listen();
      const { page, panel } = await lens.open({ url: server.resolvedUrls.local[0] });
      await expect(getCacheItem(panel, 'half')).toBeVisible();
      await getCacheItem(panel, 'scale').click();
      await expectKeys(panel, ['scale(2)']);
      await page.evaluate('window.neverReloaded = true');

      for (const factor of [11, 12, 13]) {
        app.write({ 'scale.ts': createScaleModule(factor) });
        await expectValues(panel, [2 * factor]);
      }
      await expect(getCacheItem(panel, 'scale')).toHaveCount(1);
      await expect(getCacheItem(panel, 'scale')).not.toContainText(/disposed|×/);
      await expect(panel.getByRole('tab', { name: 'Findings', exact: true })).toBeVisible();
      expect(await page.evaluate('neverReloaded')).toBe(true);
    } finally {
      await server.close();
    }
  });

  test('in Vite production, the bundle has none of the devtools', async ({ plain }) => {
    runTool('vite/bin/vite.js', ['build', app.directory]);
    const assets = join(app.directory, 'dist/assets');
    const bundle = readdirSync(assets).map((file) => readFileSync(join(assets, file), 'utf8'));
    expect(bundle.join('')).toContain('cacheInfo');
    expect(bundle.join('')).not.toMatch(/__LRU_LENS|lruLens|BroadcastChannel/);

    const server = await preview({ root: app.directory, logLevel: 'error', preview: loopback });
    try {
      const page = await plain.openPage({ url: server.resolvedUrls.local[0] });
      await expect(page).toHaveTitle('20');
      expect(await page.evaluate(`'__LRU_LENS__' in window`)).toBe(false);
    } finally {
      await server.close();
    }
  });
});

test('installed from a git URL, it builds itself and works the same', () => {
  test.skip(!process.env.CI, 'It installs every development dependency again, so only .ci/run does it.');
  test.setTimeout(INSTALL_TIMEOUT_MS);
  const app = new InstalledPackage('git');
  try {
    expectWorkingPackage(app);
  } finally {
    app.remove();
  }
});
