import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { transformSync } from 'esbuild';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { watch } from './fixtures/watch.js';
import * as adapters from './index.js';

const require = createRequire(import.meta.url);
const { LRUMapWithDelete } = require('mnemonist');

/** Runs the example under "Write an adapter", as it stands in the docs. */
function runExample() {
  const docs = readFileSync(new URL('../../docs/guides/observing.md', import.meta.url), 'utf8');
  const [, source] = /## Write an adapter[\s\S]*?```ts\n([\s\S]*?)```/.exec(docs);
  const module = { exports: {} };
  const { code } = transformSync(source, { loader: 'ts', format: 'cjs' });
  new Function('module', 'require', code)(module, (name) =>
    name === 'lru-lens/adapters' ? adapters : require(name),
  );
  return module.exports;
}

test('the adapter in the docs alters no result, and its replay equals the library', async () => {
  const { mnemonist } = runExample();
  const step = fc.tuple(
    fc.constantFrom('get', 'get', 'set', 'set', 'set', 'delete', 'clear'),
    fc.nat(5),
    fc.nat(3),
  );
  await fc.assert(
    fc.property(fc.array(step, { maxLength: 50, size: 'max' }), (steps) => {
      const [plain, observed] = [new LRUMapWithDelete(3), new LRUMapWithDelete(3)];
      const watched = watch(observed, { adapter: mnemonist });
      for (const [method, key, value] of steps) {
        expect(observed[method](key, value)).toEqual(plain[method](key, value));
        watched.expectEntries([...plain.entries()]);
      }
      watched.stop();
      expect(Object.keys(observed)).toEqual(Object.keys(plain));
    }),
    { seed: 6, numRuns: 40 },
  );
});

test('its cache is editable, and lists its unsupported features', () => {
  const { sessions } = runExample();
  const watched = watch(sessions);
  watched.target.write('a', 'edited');
  expect(sessions.get('a')).toBe('edited');
  expect(watched.events()).toEqual(['put "a" FROM_PANEL', 'hit "a"']);
  expect(watched.target.metadata.lacks.move).toBe('The adapter for mnemonist cannot move an entry.');
});
