import { describe, expect, test } from 'vitest';
import { MISS, PUT } from '../../../protocol/event-codes.js';
import { createScriptedTimeline } from '../../calls/fixtures/histories.js';
import { CACHE_SOURCES, SLEEP } from '../fixtures/cache-forms.js';
import { analyzeAsyncProgram } from '../fixtures/programs.js';
import { listEvidence } from '../fixtures/record-findings.js';

const LOADER = `${SLEEP} let loadCount = 0;
  const load = async (key) => { loadCount++; await sleep(2); return { key }; };`;
const CALL_CONCURRENTLY = `export const run = async () => {
  await Promise.all(Array.from({ length: 5 }, () => get('a'))); await get('a'); return loadCount; };`;

describe.each(CACHE_SOURCES)('with %s', (_, cache) => {
  const run = (body, setup = '', main = CALL_CONCURRENTLY) =>
    analyzeAsyncProgram(`${cache} ${LOADER} ${setup}
      async function get(key) { const cached = cache.get(key); if (cached) return cached; ${body} }
      ${main}`);
  const storeAfter = (promise) => `const value = await ${promise}; cache.set(key, value); return value;`;

  test('storing the awaited value is reported, and the advised code loads once', async () => {
    const { result, found } = await run(storeAfter('load(key)'));
    expect(result).toBe(5);
    expect(found).toMatchObject([
      { kind: 'stampede', message: expect.stringMatching(/missed 5 times.* 4 computations/) },
    ]);
    expect(found[0].suspected).toBeUndefined();
    expect(await run(found[0].fix.slice(found[0].fix.indexOf('\n')))).toMatchObject({ result: 1, found: [] });
  });

  test('callers that each store the object of one shared request are healthy', async () => {
    const setup = 'let request; const loadOnce = (key) => (request ??= load(key));';
    expect(await run(storeAfter('loadOnce(key)'), setup)).toMatchObject({ result: 1, found: [] });
  });

  test('callers that each store the string from a table of pending requests are healthy', async () => {
    const setup = `const pending = new Map();
      function loadOnce(key) { if (!pending.has(key)) pending.set(key, load(key).then(String)); return pending.get(key); }`;
    expect(await run(storeAfter('loadOnce(key)'), setup)).toMatchObject({ result: 1, found: [] });
  });

  test('concurrent misses of different keys, and a retry after a failure, are healthy', async () => {
    const main = `export const run = async () => {
      await Promise.all(['a', 'b', 'c'].map((key) => get(key).catch(() => get(key)))); return loadCount; };`;
    const body = `const value = await load(key); if (!failed.has(key)) { failed.add(key); throw new Error('down'); }
      cache.set(key, value); return value;`;
    expect(await run(body, 'const failed = new Set();', main)).toMatchObject({ result: 6, found: [] });
  });
});

test('a table that stores its result in a callback is reported', async () => {
  const { found } = await analyzeAsyncProgram(`const cache = {};
    function get(key, done) {
      if (key in cache) return done(cache[key]);
      setTimeout(() => { cache[key] = [key]; done(cache[key]); }, 1);
    }
    export const run = () => Promise.all([1, 2, 3].map(() => new Promise((resolve) => get('a', resolve))));`);
  expect(found).toMatchObject([
    { kind: 'stampede', message: expect.stringContaining('get("a") missed 3 times') },
  ]);
});

test('memoize shares a pending call, unless its entry is evicted first', async () => {
  const run = (maxSize) =>
    analyzeAsyncProgram(`import { memoize } from 'lru-lens'; ${LOADER}
      const get = memoize(load, { maxSize: ${maxSize} });
      export const run = async () => (await Promise.all([...'ababab'].map((key) => get(key))), loadCount);`);
  expect(await run(1)).toMatchObject({
    result: 6,
    found: [{ kind: 'stampede', fix: expect.stringContaining('was evicted') }],
  });
  expect(await run(2)).toMatchObject({ result: 2, found: [] });
});

test('polling for a key that other code then writes and updates is healthy', async () => {
  const { found } = await analyzeAsyncProgram(`${CACHE_SOURCES[0][1]} ${SLEEP}
    export const run = async () => {
      cache.get('job'); cache.get('job'); cache.set('job', { step: 1 });
      await sleep(120); cache.set('job', { step: 2 });
    };`);
  expect(found).toEqual([]);
});

test('in synchronous code, a miss that stored nothing does not overlap a later one', () => {
  const [miss, put] = [MISS, PUT].map((code) => (key) => ({ code, key, time: 1 }));
  const script = [miss(1), miss(2), put(2), miss(1), put(1), put(1)];
  const listKinds = (events) => listEvidence(createScriptedTimeline(events, 'cache')).map(({ type }) => type);
  expect(listKinds(script)).toEqual([]);
  expect(listKinds(script.map((event, index) => ({ ...event, time: index * 5 })))).toEqual(['stampede']);
});
