import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from './harness/shop-test.js';
import { expect } from './harness/test.js';

/** Returns the SHA-256 digest of each file in `directory`, by file name. */
function hashDirectory(directory) {
  const files = readdirSync(directory, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  expect(files.length).toBeGreaterThan(1);
  const hashFile = (path) => createHash('sha256').update(readFileSync(path)).digest('hex');
  return Object.fromEntries(files.map(({ name, parentPath }) => [name, hashFile(join(parentPath, name))]));
}

/** Prints the hits and misses of the shop's table. */
const COUNT = `
  import { recordTrace, summarize } from 'lru-lens/trace';
  import { fewestBoxes } from './packing.js';
  const recording = recordTrace();
  export const counts = [fewestBoxes(8), ...summarize(recording.stop()).flatMap(({ name, hits, misses }) => [name, hits, misses])];
  console.log(counts.join());`;
const COUNTED = '2,fewestBoxes,6,8';

test("Vite's production build is the same, byte for byte", ({ shop }) => {
  const buildShop = (directory, config) => {
    shop.runNode(
      'node_modules/vite/bin/vite.js',
      'build',
      '--sourcemap',
      '--outDir',
      directory,
      '--config',
      config,
    );
    return hashDirectory(shop.getPath(directory));
  };
  expect(buildShop('out/with', 'vite.config.js')).toEqual(buildShop('out/without', 'plain.config.js'));
});

test("Vite's build has the devtools only in development, or with `enabled`", ({ shop }) => {
  shop.write({
    'build.js': `
      import lruLens from 'lru-lens/vite';
      import { build } from 'vite';
      const [nodeEnv, mode, options] = JSON.parse(process.argv[2]);
      process.env.NODE_ENV = nodeEnv;
      const { output } = await build({ mode, configFile: false, logLevel: 'error', build: { write: false }, plugins: [lruLens(options)] });
      console.log(String(output.some(({ code }) => code?.includes('__LRU_LENS__'))));`,
  });
  const hasDevtools = (...args) => JSON.parse(shop.runNode('build.js', JSON.stringify(args)));
  expect(hasDevtools('development', 'development')).toBe(true);
  expect(hasDevtools('production', 'production', { enabled: true })).toBe(true);
  expect(hasDevtools('development', 'development', { enabled: false })).toBe(false);
  expect(hasDevtools('development', 'production')).toBe(false);
  expect(hasDevtools('staging', 'staging')).toBe(false);
});

test("webpack's production build is the same, byte for byte", ({ shop }) => {
  shop.write({
    'build.cjs': `require('webpack')({
      ...require('./webpack.config.cjs'), mode: 'production', devtool: 'source-map', optimization: { minimize: false },
      output: { path: require('path').resolve(process.argv[2]), filename: '[contenthash].js', clean: true },
    }, (error, stats) => { if (error || stats.hasErrors()) throw error ?? stats.toString(); });`,
  });
  shop.runNode('build.cjs', 'out/with');
  shop.runNode('build.cjs', 'out/without', '--plain');
  expect(hashDirectory(shop.getPath('out/with'))).toEqual(hashDirectory(shop.getPath('out/without')));
});

test('under esbuild it is active if NODE_ENV is development, with one runtime, bundled or not', ({
  shop,
}) => {
  shop.write({
    'src/count.ts': COUNT,
    'build.cjs': `
      const [options, mode] = JSON.parse(process.argv[2]);
      process.env.NODE_ENV = mode;
      require('esbuild').build({
        entryPoints: ['src/count.ts'], bundle: true, platform: 'node', outfile: 'out/count.cjs',
        plugins: [require('lru-lens/esbuild')()], ...options,
      });`,
  });
  const buildAndRun = (options, mode = 'development') => {
    shop.runNode('build.cjs', JSON.stringify([options, mode]));
    return shop.runNode(options.outfile ?? 'out/count.cjs');
  };
  expect(buildAndRun({})).toBe(COUNTED);
  expect(buildAndRun({ packages: 'external' })).toBe(COUNTED);
  expect(buildAndRun({ packages: 'external', format: 'esm', outfile: 'out/count.mjs' })).toBe(COUNTED);
  expect(buildAndRun({}, 'production')).toBe('2');
  expect(buildAndRun({}, 'staging')).toBe('2');
  expect(buildAndRun({ define: { 'process.env.NODE_ENV': '"production"' } })).toBe('2');
});

test('esbuild warns of a plugin that is listed after it', ({ shop }) => {
  shop.write({
    'build.cjs': `
      const [ours, other] = [require('lru-lens/esbuild')({ enabled: true }), { name: 'other', setup() {} }];
      const build = (plugins) => require('esbuild').build({ stdin: { contents: '' }, bundle: true, write: false, logLevel: 'silent', plugins });
      Promise.all([build([other, ours]), build([ours, other])]).then((results) =>
        console.log(JSON.stringify(results.map(({ warnings }) => warnings.map(({ text }) => text)))));`,
  });
  expect(JSON.parse(shop.runNode('build.cjs'))).toEqual([
    [],
    [expect.stringMatching(/^List lruLens\(\) last.* other\.$/)],
  ]);
});

test("on Vite's server side and under Vitest, code runs as before and its caches can be recorded", ({
  shop,
}) => {
  shop.write({
    'src/count.ts': COUNT,
    'render.js': `
      import { createServer } from 'vite';
      const server = await createServer({ logLevel: 'error', server: { middlewareMode: true, ws: false }, optimizeDeps: { noDiscovery: true } });
      await server.ssrLoadModule('/src/count.ts');
      await server.close();`,
    'count.test.ts': `
      import { expect, test } from 'vitest';
      import { counts } from './src/count.js';
      test('counts', () => expect(counts.join()).toBe('${COUNTED}'));`,
  });
  expect(shop.runNode('render.js')).toBe(COUNTED);
  expect(shop.runNode('node_modules/vitest/vitest.mjs', 'run', '--no-color')).toContain('1 passed');
});
