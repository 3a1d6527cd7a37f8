import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { bundle, runNode } from '../memoize/fixtures/run-node.js';
import { createTemporaryStore } from './fixtures/temporary-store.js';
import { fileStore } from './node.js';

const failIfCalled = () => expect.unreachable('expected a result from the store');
const createText = (n) => `${n} `.repeat(5000);

/** A program with `f`, which is `createText` on the store. */
const bundleProgram = (directory, body) =>
  bundle(`
    import { memoize } from 'lru-lens';
    import { fileStore } from 'lru-lens/persist/node';
    const store = fileStore(${JSON.stringify(directory)});
    const f = memoize((n) => (n + ' ').repeat(5000), { name: 'f', store, version: '', maxSize: Infinity });
    ${body}
  `);

function spawnNode(code) {
  const child = spawn(process.execPath, ['--input-type=module']);
  onTestFinished(() => child.kill('SIGKILL'));
  child.stdin.end(code);
  let errors = '';
  child.stderr.on('data', (chunk) => {
    errors += chunk;
  });
  return { child, exited: once(child, 'close').then(([code]) => ({ code, errors })) };
}

test('results survive a restart, even an exit with no flush', () => {
  const code = bundleProgram(
    createTemporaryStore().directory,
    'f(1); f(2); console.log(f.cacheInfo().hits); process.exit();',
  );
  expect([runNode(code).stdout, runNode(code).stdout]).toEqual(['0\n', '2\n']);
});

test('two processes write at once, the same keys too, and lose nothing', async () => {
  const { directory, start, faults, files } = createTemporaryStore();
  const writers = [0, 1].map((own) =>
    spawnNode(
      bundleProgram(
        directory,
        `import { existsSync, writeFileSync } from 'node:fs';
         const gate = ${JSON.stringify(join(directory, 'started'))};
         writeFileSync(gate + ${own}, '');
         while (!existsSync(gate + ${1 - own}));
         for (let n = 0; n < 150; n++) if (n % 3 !== ${own}) f(n);
         if (!(await f.cacheFlush())) process.exit(1);`,
      ),
    ),
  );
  for (const { exited } of writers) expect(await exited).toEqual({ code: 0, errors: '' });
  const f = start(failIfCalled, { maxSize: Infinity });
  for (let n = 0; n < 150; n++) expect(f(n)).toBe(createText(n));
  expect([faults, files().filter((path) => !path.includes('started')).length]).toEqual([[], 150]);
});

test('a kill half-way through rewriting a record loses no confirmed entry', () => {
  const { directory, start, faults, files } = createTemporaryStore();
  const { signal } = runNode(
    bundleProgram(
      directory,
      `import fs from 'node:fs';
       import { syncBuiltinESMExports } from 'node:module';
       f(1); f(2);
       await f.cacheFlush();
       const { writeFileSync } = fs;
       fs.writeFileSync = (path, text) => {
         writeFileSync(path, text.slice(0, text.length / 2));
         process.kill(process.pid, 'SIGKILL');
       };
       syncBuiltinESMExports();
       f.cachePut('unconfirmed', 1);`,
    ),
  );
  expect(signal).not.toBeNull();
  const f = start(failIfCalled);
  expect([f(1), f(2), faults]).toEqual([createText(1), createText(2), []]);

  // A recent temporary file may belong to another writer.
  const temporaryPath = files().find((path) => path.endsWith('.tmp'));
  utimesSync(temporaryPath, 0, 0);
  start(failIfCalled);
  expect(existsSync(temporaryPath)).toBe(false);
});

test('a busy writer that is killed loses no confirmed entry', async () => {
  const { directory, start, faults } = createTemporaryStore();
  const { child, exited } = spawnNode(
    bundleProgram(
      directory,
      `for (let n = 0; n < 20; n++) f(n);
       console.log(await f.cacheFlush());
       await new Promise(setImmediate);
       for (let n = 0; ; n++) f.cacheDelete(20 + (n % 5)), f(20 + (n % 5));`,
    ),
  );
  expect(`${await once(child.stdout, 'data')}`).toBe('true\n');
  child.kill('SIGKILL');
  await exited;
  const f = start(failIfCalled);
  for (let n = 0; n < 20; n++) expect(f(n)).toBe(createText(n));
  expect(faults).toEqual([]);
});

test('any name stays inside the store, in its own directory', () => {
  const { directory, start, files } = createTemporaryStore();
  const root = join(directory, 'not/yet/made');
  const store = fileStore(pathToFileURL(root));
  const names = ['../x', '.._x', '..', '.', '/x', 'a\\..\\..\\x', 'nul\0', 'CON', 'é'.repeat(500)];
  for (const name of names) start(() => name, { name, store })();
  expect(files().map((path) => dirname(dirname(path)))).toEqual(names.map(() => root));
  expect(names.map((name) => start(failIfCalled, { name, store })())).toEqual(names);
});

test('reads a store that format 1 wrote', async () => {
  const { directory, start, faults } = createTemporaryStore();
  cpSync(new URL('samples/format-1', import.meta.url), directory, { recursive: true });
  const f = start(failIfCalled, { name: 'sample', version: 3 });
  expect(f({ b: new Set([2, 1]), a: 'é' }, 5n)).toEqual(new Map([[new Date(0), Uint8Array.of(1, 2)]]));
  await expect(f(7)).resolves.toBe('later');
  expect(start(failIfCalled, { name: 'custom', key: (user) => [user.id] })({ id: 1 })).toBe('Ada');
  expect(faults).toEqual([]);
});
