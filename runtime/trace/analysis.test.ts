import { describe, expect, test, vi } from 'vitest';
import {
  createFib,
  createScriptedTimeline,
  createSnapshotEvent,
} from '../analysis/calls/fixtures/histories.js';
import { targets } from '../cache/registry.js';
import { LruCache, memoize } from '../index.js';
import { CACHE_GAP, COUNTS, HIT, MISS, NOTICE } from '../protocol/event-codes.js';
import { createPartitions } from './fixtures/recursions.js';
import { calls, findings, parseTrace, recordTrace, serializeTrace, summarize } from './index.js';
import { toTrace } from './trace.js';

function recordRun(run) {
  const recording = recordTrace();
  run();
  return recording.stop();
}

describe('findings', () => {
  const recordThrashing = () => recordRun(() => createPartitions(32)(50));

  test('names the thrashing of the partitions at n = 50 and maxSize 32, also from a file', async () => {
    const trace = recordThrashing();
    expect(findings(trace)).toEqual([
      {
        kind: 'thrashing',
        cache: 'p',
        message: expect.stringMatching(
          /^Cache thrashing: the same keys are evicted and recomputed\. 656 of 707 misses/,
        ),
        fix: expect.stringMatching(/^Raise the size from 32 to 51.*\nmemoize\(fn, { maxSize: 51 }\)$/),
      },
    ]);
    expect(findings(await parseTrace(serializeTrace(trace)))).toEqual(findings(trace));
    expect(findings(recordRun(() => createPartitions(51)(50)))).toEqual([]);
  });

  test.each([
    [{ maxWeight: 1000 }, 'the weight limit from 1,000 to 2,190,', { maxWeight: 2190 }],
    [{ maxWeight: 1000, maxSize: 20 }, 'the weight limit from 1,000 to 2,190,', { maxWeight: 2190 }],
    [
      { maxWeight: 1000, maxSize: 5 },
      'to 2,190 and the size from 5 to 20,',
      { maxWeight: 2190, maxSize: 20 },
    ],
    [{ maxWeight: 9000, maxSize: 5 }, 'Raise the size from 5 to 20,', { maxSize: 20 }],
  ])('a cache with %o that thrashes is told to raise the limits that bind', (limits, advice, cure) => {
    const run = (options) =>
      recordRun(() => {
        const tile = memoize((n) => 100 + n, { name: 'tile', weigh: (bytes) => bytes, ...options });
        for (let n = 0; n < 600; n++) tile(n % 20);
      });
    const [{ fix }] = findings(run(limits));
    expect(fix).toContain(advice);
    expect(fix).toContain(
      `{ ${Object.entries(cure)
        .map((option) => option.join(': '))
        .join(', ')} }`,
    );
    expect(findings(run({ ...limits, ...cure }))).toEqual([]);
    expect(summarize(run({ ...limits, ...cure }))).toMatchObject([{ misses: 20, evictions: 0 }]);
  });

  test('includes the source location if it is known', () => {
    const location = { file: 'src/p.ts', line: 3, column: 7 };
    const p = createPartitions(32);
    targets.get(p).metadata.place = location;
    expect(findings(recordRun(() => p(50)))).toMatchObject([{ place: location }]);
  });

  test('ignores the caches of other tests', () => {
    const old = Array.from({ length: 20 }, () => createFib(2));
    for (const fib of old) fib(15);
    const trace = recordRun(() => {
      targets.get(old[0]).report(NOTICE, undefined, { topic: 'store', message: 'The disk is full' });
      createFib(99)(15);
    });
    expect(findings(trace)).toEqual([]);
    expect(summarize(trace)).toMatchObject([{ name: 'fib', hits: 13, misses: 16 }]);
  });

  test('omits exactly the dismissed findings', () => {
    const trace = recordThrashing();
    const getRemainingFindings = (dismissal) => findings(trace, { dismiss: [dismissal] }).length;
    expect(
      [{ kind: 'thrashing' }, { cache: 'p' }, { kind: 'thrashing', cache: 'p' }].map(getRemainingFindings),
    ).toEqual([0, 0, 0]);
    expect(
      [{ kind: 'growth' }, { kind: 'thrashing', cache: 'q' }, { suspected: true }].map(getRemainingFindings),
    ).toEqual([1, 1, 1]);
  });

  test('rejects an invalid dismissal', () => {
    const trace = recordRun(vi.fn());
    expect(() => findings(trace, { dismiss: 'growth' })).toThrow('must be an array');
    for (const item of ['growth', null, {}, { kind: undefined }]) {
      expect(() => findings(trace, { dismiss: [item] })).toThrow('sets kind, cache or suspected');
    }
    expect(() => findings(trace, { dismiss: [{ name: 'p' }] })).toThrow('Unknown option "name"');
    expect(() => findings(trace, { dismiss: [{ kind: 'grow' }] })).toThrow('Unknown kind "grow"');
    expect(() => findings(recordTrace([]))).toThrow('Expected a trace');
  });
});

describe('calls', () => {
  test('lists the 565 calls of the partitions at n = 40', () => {
    const list = [
      ...calls(
        recordRun(() => createPartitions(32)(40)),
        'p',
      ),
    ];
    expect(list).toHaveLength(565);
    expect(list[0]).toEqual({ label: 'p(40)', depth: 0, outcome: 'miss', value: 37338 });
    expect(list[40]).toEqual({ label: 'p(0)', depth: 40, outcome: 'miss', value: 1 });
    expect(list[41]).toEqual({ label: 'p(0)', depth: 39, outcome: 'hit', value: 1 });
  });

  test('counts depth from the function that is named, and has the calls of others under it', () => {
    const fail = memoize(() => JSON.parse('{'), { name: 'fail' });
    const inner = memoize((n) => expect(() => fail(n)).toThrow() && n, { name: 'inner' });
    const outer = memoize((n) => inner(n), { name: 'outer' });
    const list = calls(
      recordRun(() => [outer(1), inner(1)]),
      'inner',
    );
    expect([...list]).toMatchObject([
      { label: 'inner(1)', depth: 0, outcome: 'miss' },
      { label: 'fail(1)', depth: 1, threw: true, value: expect.stringContaining('SyntaxError') },
      { label: 'inner(1)', depth: 0, outcome: 'hit' },
    ]);
    expect([...list]).toHaveLength(3);
  });

  test('immediately rejects a name that has no calls', () => {
    const trace = recordRun(() => new LruCache({ name: 'plain' }).get(1));
    expect(() => calls(trace, 'plain')).toThrow('not a memoized function');
    expect(() => calls(trace, 'absent')).toThrow('no cache "absent"');
  });
});

describe('summarize', () => {
  test('counts from the start of the trace, across a clear, and sums caches that share a name', () => {
    const [a, b] = [1, 2].map(() => memoize((n) => n, { name: 'twin', maxSize: 1 }));
    a(1);
    const trace = recordRun(() => [a(1), a(2), a.cacheClear(), a(2), a.cacheRefresh(2), b(1), b(1)]);
    expect(summarize(trace)).toEqual([
      { name: 'twin', library: 'lru-lens', hits: 2, misses: 3, evictions: 1 },
    ]);
  });

  test('includes what a gap lost, and what was only counted', () => {
    const timeline = createScriptedTimeline([
      { code: MISS, key: 1 },
      { code: CACHE_GAP, amount: 9 },
      createSnapshotEvent([1], 10),
      { code: HIT, key: 1 },
      { code: COUNTS, fields: { hits: 500, misses: 20 } },
    ]);
    expect(summarize(toTrace({ timeline }))).toMatchObject([{ hits: 500, misses: 20 }]);
  });
});
