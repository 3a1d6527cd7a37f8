import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import MagicString from 'magic-string';
import { createServer } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { createVitest } from 'vitest/node';
import { requestsCoverage } from './host/vitest-coverage.js';
import lruLens from './vite.js';

const SCRIPT = `const memo = [];
export const steps = (n) => (memo[n] ??= n === 0 ? 0 : 1 + steps(n - 1));`;
const COMPONENT = `<script>${SCRIPT}</script>`;

/** The configuration of a project with a script and a component. As Svelte's can, its compiler's map has no text. */
function createProject(getSource = () => 'steps.svelte') {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'lru-lens-')));
  onTestFinished(() => rmSync(root, { recursive: true }));
  writeFileSync(join(root, 'steps.js'), SCRIPT);
  writeFileSync(join(root, 'other.js'), '// other');
  writeFileSync(join(root, 'steps.svelte'), COMPONENT);
  const compiler = {
    name: 'compiler',
    transform(code, id) {
      if (!id.endsWith('.svelte')) return undefined;
      const edits = new MagicString(code).replace(/<\/?script>/g, '');
      const { mappings } = edits.generateMap({ hires: true });
      return { code: edits.toString(), map: { version: 3, names: [], mappings, sources: [getSource(id)] } };
    },
  };
  // With no pre-bundling, the runtime's imports resolve to its files.
  const unbundled = { name: 'unbundled', config: (config) => void delete config.optimizeDeps };
  return {
    root,
    configFile: false,
    logLevel: 'silent',
    server: { middlewareMode: true, ws: false, watch: null, preTransformRequests: false },
    plugins: [compiler, lruLens(), { ...unbundled, enforce: 'post' }],
  };
}

async function getServedMap(getSource) {
  const server = await createServer(createProject(getSource));
  onTestFinished(() => server.close());
  const { code, map } = await server.transformRequest('/steps.svelte');
  expect(code).toContain('startModule');
  return [map.sources, map.sourcesContent];
}

test.each([
  ['its name', undefined],
  ['its path', (path) => path],
])("a component's map has the original's text, when its compiler gives only %s", async (_, getSource) => {
  expect(await getServedMap(getSource)).toEqual([
    [expect.stringMatching(/\/@fs\/.*\/steps\.svelte$/)],
    [COMPONENT],
  ]);
});

test("another source in a component's map keeps its name and its text", async () => {
  expect(await getServedMap(() => 'other.js')).toEqual([['other.js'], ['// other']]);
});

test.each([false, true])('under Vitest, files are transformed unless coverage is on: %s', async (enabled) => {
  const config = createProject();
  const options = { root: config.root, config: false, watch: false, coverage: { enabled } };
  const vitest = await createVitest('test', options, config);
  onTestFinished(() => vitest.close());
  for (const url of ['/steps.js', '/steps.svelte']) {
    const { code } = await vitest.vite.environments.ssr.transformRequest(url);
    expect(code.includes('startModule')).toBe(!enabled);
  }
});

test('where Vitest does not report it, coverage is read from the configuration and the command line', () => {
  const flags = ['--coverage', '--coverage.enabled=true', '--coverage=false', '--coverage.reporter=text'];
  expect(flags.map((flag) => requestsCoverage({}, ['run', flag]))).toEqual([true, true, false, false]);
  expect(requestsCoverage({ test: { coverage: { enabled: true } } }, [])).toBe(true);
});
