import { describe, expect, onTestFinished, test } from 'vitest';
import { CACHE_SOURCES, SLEEP } from '../fixtures/cache-forms.js';
import { analyzeAsyncProgram } from '../fixtures/programs.js';

/** `load` fails once. The program returns how many of five calls of `f` failed. */
const run = (declaration) =>
  analyzeAsyncProgram(`let isUp = false;
    const load = async (key) => { await 0; if (!isUp) throw new Error('down'); return key; };
    ${declaration}
    export const run = async () => {
      let failureCount = 0;
      for (let index = 0; index < 5; index++) { await f('a').catch(() => failureCount++); isUp = true; }
      return failureCount;
    };`);

const getCode = ({ fix }) => fix.split('\n').slice(1).join('\n');
const REPORTED = {
  result: 5,
  found: [
    {
      kind: 'cached-rejection',
      message: expect.stringContaining('its promise was rejected with Error: down'),
    },
  ],
};
const HEALTHY = { result: 1, found: [] };

describe.each(CACHE_SOURCES)('with %s', (_, cache) => {
  const runWith = (handler) =>
    run(`${cache} function f(key) {
      let promise = cache.get(key);
      if (!promise) { promise = load(key); cache.set(key, promise); ${handler} }
      return promise;
    }`);

  test('a rejected promise that is served again is reported, and the advised handler retries', async () => {
    const broken = await runWith('');
    expect(broken).toMatchObject(REPORTED);
    expect(await runWith(getCode(broken.found[0]))).toMatchObject(HEALTHY);
  });

  test('a handler that reads the entry before it deletes it is healthy', async () => {
    expect(
      await runWith('promise.catch(() => cache.get(key) === promise && cache.delete(key));'),
    ).toMatchObject(HEALTHY);
  });
});

test.each([
  ['lodash', "import memoize from 'lodash/memoize';", 'memoize(load)', (code) => code],
  ['memoizee', "import memoize from 'memoizee';", 'memoize(load)', (code) => code],
  [
    'micro-memoize',
    "import { memoize } from 'micro-memoize';",
    'memoize(load)',
    (code) => `const fn = load, f = ${code};`,
  ],
  [
    'memoize-one',
    "import memoizeOne from 'memoize-one';",
    'memoizeOne(load)',
    () => "import { memoize } from 'lru-lens'; const f = memoize(load);",
  ],
])('%s keeps a rejection, and its advice retries', async (_, imports, broken, applyAdvice) => {
  const outcome = await run(`${imports} const f = ${broken};`);
  expect(outcome).toMatchObject(REPORTED);
  expect(outcome.found[0].message).toContain('At least 4 hits');
  expect(await run(`${imports} ${applyAdvice(getCode(outcome.found[0]))}`)).toMatchObject(HEALTHY);
});

test('memoizee with its promise option serves the rejection to an immediate retry', async () => {
  expect(
    await run("import memoize from 'memoizee'; const f = memoize(load, { promise: true });"),
  ).toMatchObject(REPORTED);
});

test('a promise in a record with an expiry is only suspected', async () => {
  const { found } = await run(`const cache = new Map();
    function f(key) {
      const entry = cache.get(key);
      if (entry && entry.expiresAt > Date.now()) return entry.promise;
      const promise = load(key);
      cache.set(key, { promise, expiresAt: Date.now() + 60_000 });
      return promise;
    }`);
  expect(found).toMatchObject([{ kind: 'cached-rejection', suspected: true }]);
});

test('callers that share a promise before it rejects are healthy', async () => {
  const { found } = await analyzeAsyncProgram(`import memoize from 'lodash/memoize'; ${SLEEP}
    const f = memoize(async () => { await sleep(1); throw new Error('down'); });
    export const run = () => Promise.allSettled([f(1), f(1), f(1)]);`);
  expect(found).toEqual([]);
});

test.each(CACHE_SOURCES)('a rejection that nothing handles stays unhandled in %s', async (_, cache) => {
  const listeners = process.listeners('unhandledRejection');
  const unhandled = [];
  process
    .removeAllListeners('unhandledRejection')
    .on('unhandledRejection', (reason) => unhandled.push(reason));
  onTestFinished(() => {
    process.removeAllListeners('unhandledRejection');
    for (const listener of listeners) process.on('unhandledRejection', listener);
  });
  await analyzeAsyncProgram(`${cache} ${SLEEP}
    function f(key) { if (!cache.get(key)) cache.set(key, Promise.reject(key)); return cache.get(key); }
    export const run = async () => { f('ignored'); f('ignored'); f('handled').catch(() => {}); await sleep(5); };`);
  expect(unhandled).toEqual(['ignored']);
});
