import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { PLAIN_CACHES, SLEEP } from '../fixtures/cache-forms.js';
import { analyzeAsyncProgram } from '../fixtures/programs.js';

// lru-cache keeps its own reference to `performance`, so the method is replaced and not the object.
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout'] });
  const offset = performance.now() - Date.now();
  vi.spyOn(performance, 'now').mockImplementation(() => Date.now() + offset);
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

const GET_OR_COMPUTE =
  'function f(key) { let value = cache.get(key); if (!value) cache.set(key, (value = load(key))); return value; }';
const FORMS = {
  ...Object.fromEntries(
    Object.entries(PLAIN_CACHES).map(([name, createSource]) => [
      name,
      (ttl) => `${createSource(ttl)} ${GET_OR_COMPUTE}`,
    ]),
  ),
  memoize: (ttl) => `import { memoize } from 'lru-lens'; const f = memoize(load, { ttl: ${ttl} });`,
  memoizee: (ttl) => `import memoizee from 'memoizee'; const f = memoizee(load, { maxAge: ${ttl} });`,
  'micro-memoize': (ttl) =>
    `import { memoize } from 'micro-memoize'; const f = memoize(load, { expires: ${ttl} });`,
  'a table with timestamps': (ttl) => `const cache = new Map();
    function f(key) {
      const entry = cache.get(key);
      if (entry && Date.now() - entry.time < ${ttl}) return entry.value;
      const value = load(key);
      cache.set(key, { value, time: Date.now() });
      return value;
    }`,
  'a table with timers': (ttl) => `const cache = new Map();
    function f(key) {
      if (cache.has(key)) return cache.get(key);
      const value = load(key);
      cache.set(key, value);
      setTimeout(() => cache.delete(key), ${ttl});
      return value;
    }`,
};

/** Calls `f` every 3 seconds, and returns how often it loaded. */
async function run(declaration, key = "'eur'") {
  const outcome =
    analyzeAsyncProgram(`${SLEEP} let loadCount = 0; function load(key) { return ++loadCount; } ${declaration}
    export const run = async () => {
      for (let index = 0; index < 20; index++) { f(${key}); await sleep(3000); }
      return loadCount;
    };`);
  await vi.advanceTimersByTimeAsync(61_000);
  return outcome;
}

describe.each(Object.keys(FORMS))('with %s', (form) => {
  test('a ttl in seconds is reported, and the advised ttl hits', async () => {
    const { result, found } = await run(FORMS[form](60));
    expect(result).toBe(20);
    expect(found).toMatchObject([
      {
        kind: 'ttl-too-short',
        suspected: true,
        message: expect.stringMatching(/19 of 20 .* typically came after 3 s/),
      },
    ]);
    expect(found[0].message.includes('The ttl is 60 ms')).toBe(!form.startsWith('a '));
    const advisedTtl = /at least ([\d,]+) ms/.exec(found[0].fix)[1].replace(',', '');
    expect(await run(FORMS[form](advisedTtl))).toMatchObject({ result: 10, found: [] });
  });

  test('entries that expire and are never requested again are healthy', async () => {
    expect(await run(FORMS[form](60), 'index')).toMatchObject({ result: 20, found: [] });
  });
});

test('entries that the application deletes before they expire are healthy', async () => {
  const source = `${PLAIN_CACHES.LruCache(1000)} function f(key) { cache.get(key); cache.set(key, 1); cache.delete(key); }`;
  expect((await run(source)).found).toEqual([]);
});
