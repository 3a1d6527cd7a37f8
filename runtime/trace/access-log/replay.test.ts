import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runToEnd, SizeModel } from '../../analysis/sizing/index.js';
import { LruCache, memoize } from '../../index.js';
import { writeEventsCsv } from '../files/csv-export.js';
import { parseAccessLog, parseTrace, recordTrace, serializeTrace, stateAt, summarize } from '../index.js';
import { getTraceContent, toTrace } from '../trace.js';
import { collectLogWorkload, readAccessLog, replayLog, sizeLog } from './index.js';

/** Runs `rows` on a real cache, with a put after each miss. */
function runOnCache(rows, limits) {
  const cache = new LruCache({ ...limits, ...(limits.maxWeight && { weigh: (weight) => weight }) });
  for (const [operation, key, weight = 1] of rows) {
    if (operation === 'delete') cache.delete(key);
    else if (operation === 'clear') for (const stored of [...cache.keys()]) cache.delete(stored);
    else if (operation === 'replace' && !cache.has(key)) continue;
    else if (operation !== 'get' || cache.get(key) === undefined) cache.set(key, weight);
  }
  const { hits, misses, evictions } = cache.info();
  return { hits, misses, evictions };
}

function toCsv(rows) {
  const lines = rows.map(
    ([operation, key, weight = 1]) => `${operation},${operation === 'clear' ? '' : key},${weight}`,
  );
  return ['op,key,size', ...lines].join('\n');
}

async function getCounts(text, size = Infinity, options = {}) {
  const sizing = await sizeLog(text, { ...options, size });
  const { hits, misses } = sizing.predictHits(size);
  return { hits, misses, evictions: sizing.evictions };
}

const operationRows = fc
  .array(
    fc.tuple(
      fc.constantFrom('get', 'get', 'get', 'get', 'set', 'set', 'delete', 'delete', 'clear'),
      fc.constantFrom(...'abcdefg'),
      fc.integer({ min: 1, max: 9 }),
    ),
    { maxLength: 80, size: 'max' },
  )
  .map((rows) => [...rows, ['get', 'a', 1]]);

test('the report, the timeline and the sizing curve match a real cache at every size', async () => {
  const property = fc.asyncProperty(operationRows, async (rows) => {
    const log = await readAccessLog(toCsv(rows), {});
    for (const maxSize of [0, 1, 2, 3, 5, Infinity]) {
      const expected = runOnCache(rows, { maxSize });
      expect(await getCounts(toCsv(rows), maxSize)).toEqual(expected);
      const timeline = runToEnd(replayLog(log, 'log', { maxSize }));
      // parseTrace verifies each event against the state.
      expect(stateAt(await parseTrace(serializeTrace(toTrace({ timeline }))), 'log')).toMatchObject(expected);
      const model = new SizeModel(runToEnd(collectLogWorkload(log, timeline)));
      expect(model.predictHits(2)).toMatchObject({
        hits: runOnCache(rows, { maxSize: 2 }).hits,
        accuracy: 'exact',
      });
      expect(model.getOptimalHits(maxSize)).toBeGreaterThanOrEqual(expected.hits);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test('with a size column, a write changes the weight of its entry', async () => {
  const property = fc.asyncProperty(
    operationRows,
    fc.integer({ min: 1, max: 25 }),
    async (rows, maxWeight) => {
      const log = await readAccessLog(toCsv(rows), { sizeColumn: 'size' });
      const timeline = runToEnd(replayLog(log, 'log', { maxWeight }));
      const expected = runOnCache(rows, { maxSize: Infinity, maxWeight });
      expect(stateAt(await parseTrace(serializeTrace(toTrace({ timeline }))), 'log')).toMatchObject(expected);
      const model = new SizeModel(runToEnd(collectLogWorkload(log, timeline)), undefined, 'weight');
      expect([model.predictHits(maxWeight).hits, model.caveats]).toEqual([expected.hits, []]);
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 100 });
});

test('three weights of 0.1 fit a limit of 0.3, in the replay and in sizing', async () => {
  const log = await readAccessLog('key,size\na,0.1\nb,0.1\nc,0.1\na,0.1', { sizeColumn: 'size' });
  const timeline = runToEnd(replayLog(log, 'log', { maxWeight: 0.3 }));
  const model = new SizeModel(runToEnd(collectLogWorkload(log, timeline)), undefined, 'weight');
  expect([
    timeline.getLatestState(1).hits,
    model.predictHits(0.3).hits,
    model.predictHits(0.29).hits,
  ]).toEqual([1, 1, 0]);
});

test('a streamed log with deletes stays exact after its positions are compacted', async () => {
  const rows = Array.from({ length: 200_000 }, (_, index) => [
    ['get', 'get', 'get', 'set', 'delete', 'get', 'delete'][index % 7],
    `k${Math.floor(3000 ** ((index * index * 0.6180339) % 1))}`,
  ]);
  for (const maxSize of [40, 900])
    expect(await getCounts(toCsv(rows), maxSize)).toEqual(runOnCache(rows, { maxSize }));
});

test.each([
  ['a CSV', 'op,key\nset,a\nget,a\ndelete,a\nget,a\nset,b\nget,b', 2, 1],
  ['a conditional write', 'op,key\nreplace,a\nget,a\nreplace,a\nget,a', 1, 1],
  [
    'JSON Lines',
    '{"op":"put","key":"a"}\n{"op":"get","key":"a"}\n{"op":"clear"}\n{"op":"get","key":"a"}',
    1,
    1,
  ],
  ["a cache's methods", 'method,key\nput,user:1\nget,user:1', 1, 0],
  ['HTTP methods, which store nothing', 'method,url\nPUT,/a\nGET,/a\nDELETE,/a\nGET,/a', 1, 1],
  ['a load phase longer than the sample', `type,key\n${'set,a\n'.repeat(300)}get,a\nget,b`, 1, 1],
])('writes and deletes in %s', async (_, text, hits, misses) => {
  expect(await getCounts(text)).toMatchObject({ hits, misses });
});

test('allRows still counts every row as a lookup', async () => {
  expect(await getCounts('op,key\nset,a\ndelete,a\nget,a', Infinity, { allRows: true })).toMatchObject({
    hits: 2,
    misses: 1,
  });
});

describe('Redis MONITOR', () => {
  /** Each command is `[seconds] [database] NAME ARGS…`, with `@` before the seconds and `#` before the database. */
  function toMonitorLog(commands) {
    const lines = commands.split('; ').map((command) => {
      const [, seconds = 0, database = 0, words] = /^(?:@(\d+) )?(?:#(\d+) )?(.*)/.exec(command);
      return `${1000 + Number(seconds)}.000000 [${database} 127.0.0.1:1] ${words.replace(/\S+/g, '"$&"')}`;
    });
    return lines.join('\n');
  }

  test.each([
    ['SET a 1; GET a; DEL a; GET a', 'hm'],
    ['MSET a b c d; MGET a b c', 'hmh'],
    ['MSET a 1 b 1; UNLINK a b; MGET a b', 'mm'],
    ['HSET a f 1; HGET a f; GETDEL a; GET a', 'hhm'],
    ['SET a 1 XX; GET a', 'm'],
    ['SET a 1; RENAME a b; GET a; GET b', 'mh'],
    ['#1 SET a 1; GET a; #1 GET a', 'mh'],
    ['SET a 1; #1 SET a 1; FLUSHDB ASYNC; GET a; #1 GET a', 'mh'],
    ['SET a 1; #1 SET a 1; FLUSHALL; GET a; #1 GET a', 'mm'],
    ['SETEX a 10 v; @9 GET a; @11 GET a', 'hm'],
    ['SET a v px 1500; @1 GET a; @2 GET a', 'hm'],
    ['SET a v EX 1; SET a v; @5 GET a', 'h'],
    ['SET a v EX 1; SET a v KEEPTTL; @5 GET a', 'm'],
    ['SET a v; EXPIREAT a 1003; EXPIRE a 60 NX; @2 GET a; @4 GET a', 'hm'],
    ['SET a v EX 1; PERSIST a; @5 GET a', 'h'],
    ['SET a v EX 1; RENAME a b; @5 GET b', 'm'],
  ])('%s gives the outcomes %s', async (commands, outcomes) => {
    const log = await readAccessLog(toMonitorLog(commands), {});
    const { events } = toTrace({ timeline: runToEnd(replayLog(log, 'log', { maxSize: 10 })) });
    const lookups = [...events].filter(({ kind }) => kind === 'hit' || kind === 'miss');
    expect(lookups.map(({ kind }) => kind[0]).join('')).toBe(outcomes);
  });
});

describe('an Events CSV export', () => {
  const exportCsv = (trace) =>
    Array.from(writeEventsCsv(getTraceContent(trace).timeline, {}), ({ text }) => text).join('');

  test('reproduces the recorded counts, with misses that no put follows', async () => {
    const property = fc.asyncProperty(operationRows, async (rows) => {
      const cache = new LruCache({ name: 'c', maxSize: 3 });
      const recording = recordTrace(cache);
      for (const [operation, key, weight] of rows) {
        if (operation !== 'get') cache[operation](...{ set: [key, 1], delete: [key], clear: [] }[operation]);
        else if (cache.get(key) === undefined && weight > 3) cache.set(key, 1);
      }
      const trace = recording.stop();
      expect(summarize(trace)[0]).toMatchObject(await getCounts(exportCsv(trace), 3));
    });
    await fc.assert(property, { seed: 3, numRuns: 60 });
  });

  test('reproduces the counts of a recursion that starts with entries', async () => {
    const fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)), { name: 'fib', maxSize: 3 });
    fib(5);
    const recording = recordTrace(fib);
    fib(9);
    fib(4);
    const trace = recording.stop();
    const [{ hits, misses }] = summarize(trace);
    expect(await getCounts(exportCsv(trace), 3)).toMatchObject({ hits, misses });
  });

  test('keeps the keys of different caches distinct', async () => {
    const caches = ['x', 'y'].map((name) => new LruCache({ name }));
    const recording = recordTrace(caches);
    for (const cache of caches) cache.get(-1);
    expect(await parseAccessLog(exportCsv(recording.stop()))).toEqual(['-1', '[y #2] -1']);
  });
});
