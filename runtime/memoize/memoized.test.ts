import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { targets } from '../cache/registry.js';
import { cacheOf, memoized } from '../index.js';
import { bundle, runNode } from './fixtures/run-node.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const outcome = ({ stdout, stderr }) => stdout + stderr;

describe.each([false, true])('with experimentalDecorators %s', (experimentalDecorators) => {
  test('the types hold, and methods and getters work as tsc compiles them', ({ onTestFinished }) => {
    const out = mkdtempSync(join(tmpdir(), 'lru-lens-'));
    onTestFinished(() => rmSync(out, { recursive: true }));
    const flags =
      '--ignoreConfig --strict --skipLibCheck --target es2022 --lib esnext,dom --module nodenext --types node';
    const compiled = spawnSync(
      process.execPath,
      [
        ...[here('../../node_modules/typescript/bin/tsc'), ...flags.split(' ')],
        ...[
          '--experimentalDecorators',
          `${experimentalDecorators}`,
          '--rootDir',
          here('..'),
          '--outDir',
          out,
        ],
        ...[here('fixtures/decorated.ts'), here('fixtures/typed-use.ts')],
      ],
      { encoding: 'utf8' },
    );
    expect(outcome(compiled)).toBe('');
    writeFileSync(join(out, 'package.json'), '{ "type": "module" }');
    const script = join(out, 'memoize/fixtures/decorated.js');
    expect(outcome(spawnSync(process.execPath, ['--expose-gc', script], { encoding: 'utf8' }))).toBe(
      'checked\n',
    );
  });

  test('they work as esbuild compiles them', () => {
    const source = readFileSync(here('fixtures/decorated.ts'), 'utf8').replace('../../index.js', 'lru-lens');
    expect(outcome(runNode(bundle(source, { experimentalDecorators })))).toBe('checked\n');
  });

  test('a field is rejected', () => {
    const source = `import { memoized } from 'lru-lens'; class A { @memoized arrow = () => 1; }`;
    expect(runNode(bundle(source, { experimentalDecorators })).stderr).toContain(
      '@memoized goes on a method or getter, and arrow is neither',
    );
  });
});

test("a private method's cache can be reached", () => {
  const source = `
    import { cacheOf, memoized } from 'lru-lens';
    class A { @memoized #twice(n) { return 2 * n; } run() { return this.#twice(1) + this.#twice(1); } }
    const a = new A();
    console.log(a.run(), cacheOf(a, '#twice').cacheInfo().hits);`;
  expect(outcome(runNode(bundle(source)))).toBe('4 1\n');
});

test("a method's instances share a name, and are marked for grouping", () => {
  class Grid {
    paths() {}
  }
  const descriptor = Object.getOwnPropertyDescriptor(Grid.prototype, 'paths');
  Object.defineProperty(Grid.prototype, 'paths', memoized(Grid.prototype, 'paths', descriptor));
  const [a, b] = [new Grid(), new Grid()].map((grid) => targets.get(cacheOf(grid, 'paths')));
  expect(a).not.toBe(b);
  for (const { metadata } of [a, b])
    expect(metadata).toMatchObject({ name: 'Grid.paths', perInstance: true });
});

test('bad options are rejected where the class is defined', () => {
  expect(() => memoized({ maxSize: -1 })).toThrow('maxSize must be');
  expect(() => memoized({ store: { connect() {} } })).toThrow('@memoized takes no store');
});
