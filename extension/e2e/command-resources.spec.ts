// The command's disk cache and its behavior near the heap limit.
import { readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { CommandProject } from './harness/command-project.js';
import { INSTALL_TIMEOUT_MS } from './harness/installed-package.js';
import { expect, test } from './harness/test.js';

const SMALL_HEAP = { NODE_OPTIONS: '--max-old-space-size=32' };

let project: CommandProject;
test.beforeAll(() => {
  test.setTimeout(INSTALL_TIMEOUT_MS);
  project = new CommandProject();
});
test.afterAll(() => project?.remove());

test('a cached dependency gives the same report and stack, after concurrent runs, truncation and an edit', async () => {
  const createDependency = (name: string): string => `const cache = {};
    module.exports = function ${name}(n) { if (n in cache) return cache[n]; return (cache[n] = new Error().stack); };
    function* walk(n) { if (n in cache) return cache[n]; return (cache[n] = yield* walk(n - 1)); }`;
  project.writeBare({
    'main.cjs': "const get = require('stacks'); get(1); console.log(get(1).split('\\n')[1]);",
    'node_modules/stacks/index.js': createDependency('getStack'),
  });
  const variables = { LRU_LENS_CACHE_DIR: project.getPath('cache') };
  const { stdout: frame } = await project.spawn([process.execPath, 'main.cjs']).exited;
  const run = () => project.start(['run', 'main.cjs'], '', variables).exited;
  const expected = { stdout: frame, stderr: expect.stringMatching(/\ngetStack +1 +1 /) };
  expect(await Promise.all([run(), run()])).toMatchObject([expected, expected]);

  const directory = project.getPath('cache/transforms');
  const [entry, ...others] = readdirSync(directory).map((name) => join(directory, name));
  const { ino, size } = statSync(entry);
  expect(await run()).toMatchObject(expected);
  expect([others, statSync(entry).ino]).toEqual([[], ino]);

  truncateSync(entry, size >> 1);
  expect(await run()).toMatchObject(expected);
  expect(statSync(entry).size).toBe(size);

  project.writeBare({ 'node_modules/stacks/index.js': createDependency('getTrace') });
  expect((await run()).stderr).toMatch(/\ngetTrace +1 +1 /);
});

test('with a small heap, report finishes a log, and refuses a trace in one line', async () => {
  const keys = Array.from({ length: 500_000 }, (_, index) => `/api/users/${index}/avatar?size=large&v=2`);
  const log = await project.start(['report'], keys.join('\n'), SMALL_HEAP).exited;
  expect(log).toMatchObject({ code: 0, stdout: expect.stringMatching(/\nlog +0 +500,000 /) });

  const source = { id: 1, kind: 'process', label: '' };
  const state = { hits: 0, misses: 0, evictions: 0, maxSize: 'Infinity', entries: 0 };
  const trace = [
    { format: 'lru-lens-trace', version: 1, events: keys.length },
    { cache: { id: 1, name: 'users', kind: 'cache', source }, status: 'known', state },
    ...keys.map((key) => [2, 1, key]),
    { end: keys.length },
  ];
  const text = trace.map((line) => JSON.stringify(line)).join('\n');
  expect(await project.start(['report'], text, SMALL_HEAP).exited).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(/^lru-lens: .* heap limit of \d+ MB\. Set NODE_OPTIONS=.*\n$/),
  });
});

test('with a small heap, run stops recording and keeps exact counts', async () => {
  project.writeBare({
    'many.mjs': `import { LruCache } from 'lru-lens';
      const users = new LruCache({ maxSize: 10 });
      for (let id = 0; id < 400_000; id++) users.get('/api/users/avatar?size=large&id=' + id);`,
  });
  const { code, stderr } = await project.start(['run', 'many.mjs'], '', {
    NODE_OPTIONS: '--max-old-space-size=48',
  }).exited;
  expect(stderr).toMatch(/\nusers +0 +400,000 [\s\S]*Increase --max-old-space-size/);
  expect(code).toBe(0);
});
