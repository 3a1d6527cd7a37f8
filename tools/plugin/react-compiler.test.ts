import { execFileSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { transformSync } from '@babel/core';
import { createServer } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../../scripts/paths.js';
import lruLens from './vite.js';

const SOURCE = `import { memo, useMemo } from 'react';

export const Row = memo(function RowView({ page }: { page: number }) {
  const label = useMemo(() => [page], [page]);
  return <p>{label}</p>;
});
`;

/** The compiler has replaced the `useMemo`. */
const EXPECTED_SITES = [
  { api: 'memo', name: 'RowView', place: { file: 'row.tsx', line: 3 }, reportsRenders: true },
];

const parseSites = (code) => JSON.parse(/createReactSites\)?\((.*?\])\)[;,]/.exec(code)[1]);

function createProject() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'lru-lens-compiler-')));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  mkdirSync(join(root, 'node_modules'));
  symlinkSync(join(ROOT, 'node_modules/react'), join(root, 'node_modules/react'), 'junction');
  symlinkSync(
    join(ROOT, 'node_modules/react-compiler'),
    join(root, 'node_modules/babel-plugin-react-compiler'),
    'junction',
  );
  writeFileSync(join(root, 'row.tsx'), SOURCE);
  return root;
}

const compilerPlugin = {
  name: 'compiler',
  enforce: 'pre',
  transform: (code, filename) =>
    filename.endsWith('row.tsx')
      ? transformSync(code, {
          filename,
          plugins: [createRequire(import.meta.url)('react-compiler')],
          parserOpts: { plugins: ['jsx', 'typescript'] },
          sourceMaps: true,
          configFile: false,
        })
      : undefined,
};

test('under Vite, the React Compiler gets the source first, and its output is instrumented', async () => {
  const server = await createServer({
    root: createProject(),
    configFile: false,
    logLevel: 'silent',
    plugins: [lruLens(), compilerPlugin],
    optimizeDeps: { noDiscovery: true },
    server: { middlewareMode: true, ws: false, watch: null },
  });
  onTestFinished(() => server.close());
  const { code } = await server.transformRequest('/row.tsx');
  expect(code).toMatch(/\$ = _c\(\d+\)/);
  expect(parseSites(code)).toMatchObject(EXPECTED_SITES);
});

/** It runs in a process of its own, because webpack loads the plugin's TypeScript loader without Vitest. */
const WEBPACK_BUILD = `
  import { createRequire } from 'node:module';
  import webpack from 'webpack';
  import lruLens from './tools/plugin/webpack.js';
  const { resolve } = createRequire(import.meta.url);
  const presets = [[resolve('@babel/preset-react'), { runtime: 'automatic' }], resolve('@babel/preset-typescript')];
  const options = { presets, plugins: [resolve('react-compiler')], configFile: false };
  const context = process.argv[1];
  webpack({
    mode: 'development', target: 'node', devtool: 'source-map', context, entry: './row.tsx', output: { path: context },
    externals: [/^(?:react|lru-lens)/], externalsType: 'commonjs',
    module: { rules: [{ test: /tsx$/, loader: resolve('babel-loader'), options }] },
    plugins: [lruLens()],
  }, (error, stats) => {
    if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
  });`;

test('under webpack, the React Compiler gets the source first, and its output is instrumented', () => {
  const root = createProject();
  execFileSync(process.execPath, ['--import=tsx', '--input-type=module', '--eval', WEBPACK_BUILD, root], {
    cwd: ROOT,
  });
  const code = readFileSync(join(root, 'main.js'), 'utf8');
  expect(code).toMatch(/\$ = \(0,\s*react_compiler_runtime\w+\.c\)\(\d+\)/);
  expect(parseSites(code)).toMatchObject(EXPECTED_SITES);
}, 60_000);
