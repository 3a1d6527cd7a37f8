import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { LOADER } from './host/own-files.js';
import lruLens from './webpack.js';

const filterOwnLoaders = (loaders) =>
  loaders.map(({ loader, ident }) => (loader === LOADER ? ident.split('-')[2] : 'other'));

/** The loaders that webpack settles on for a file, from the last to run to the first. None is run. */
async function getLoaders(name, options) {
  const context = realpathSync(mkdtempSync(join(tmpdir(), 'lru-lens-')));
  onTestFinished(() => rmSync(context, { recursive: true }));
  mkdirSync(join(context, 'ts-loader'));
  const loader = join(context, 'ts-loader/index.js');
  for (const path of [loader, join(context, name)]) writeFileSync(path, '');
  const rules = [{ loader, options }];
  const compiler = webpack({ mode: 'development', context, module: { rules }, plugins: [lruLens()] });
  const params = compiler.newCompilationParams();
  // It registers the parsers.
  compiler.newCompilation(params);
  const data = {
    context,
    contextInfo: { issuer: '' },
    dependencies: [{ request: `./${name}`, category: 'esm' }],
  };
  const { module } = await new Promise((done, fail) =>
    params.normalModuleFactory.create(data, (error, result) => (error ? fail(error) : done(result))),
  );
  return filterOwnLoaders(module.loaders);
}

test.each(['main.ts', 'main.js'])('no loader comes before a ts-loader that checks %s', async (name) => {
  expect(await getLoaders(name, {})).toEqual(['post', 'other']);
});

test('the transform comes before a ts-loader that checks nothing', async () => {
  expect(await getLoaders('main.ts', { transpileOnly: true })).toEqual(['other', 'pre']);
});

test.each([
  ['post', [{ loader: 'ts-loader' }]],
  ['post', [false, { oneOf: [{ rules: [{ use: ['babel-loader', 'ts-loader'] }] }] }]],
  ['pre', [{ use: { loader: 'ts-loader', options: { transpileOnly: true } } }]],
  ['pre', [{ loader: 'builtin:swc-loader' }]],
])('under Rspack the one turn is %s, with the rules %j', (phase, rules) => {
  const compiler = Object.assign(webpack({ mode: 'development' }), { rspack: {} });
  compiler.options.module.rules = rules;
  lruLens().apply(compiler);
  const added = compiler.options.module.rules.slice(rules.length).flatMap(({ use }) => use());
  expect([filterOwnLoaders(added), added[0].options.alone]).toEqual([[phase], phase === 'post']);
});
