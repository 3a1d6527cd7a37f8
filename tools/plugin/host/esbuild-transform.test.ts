import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { createEsbuildTransform } from './esbuild-transform.js';

test('a script is transformed when it is imported as code, and not as text or bytes', async () => {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'lru-lens-')));
  onTestFinished(() => rmSync(root, { recursive: true }));
  writeFileSync(join(root, 'steps.js'), 'const memo = []; export default (n) => (memo[n] ??= n * n);');
  const plugin = createEsbuildTransform('lru-lens', { panel: false }, root, () => ({
    getSpecifier: ({ specifier }) => specifier,
  }));
  const bundle = async (attributes, plugins) => {
    const stdin = { contents: `export { default } from './steps.js' ${attributes}`, resolveDir: root };
    const { outputFiles } = await build({ stdin, plugins, bundle: true, write: false, packages: 'external' });
    return outputFiles[0].text;
  };
  expect(await bundle('', [plugin])).toContain('startModule');
  for (const attributes of ["with { type: 'text' }", "with { type: 'bytes' }"]) {
    expect(await bundle(attributes, [plugin])).toBe(await bundle(attributes, []));
  }
});
