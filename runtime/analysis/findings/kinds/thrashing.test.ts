import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { LruCache, memoize } from '../../../index.js';
import { CALL, EVICTION, MISS, PUT, RETURN } from '../../../protocol/event-codes.js';
import {
  computePartitionStep,
  createScriptedTimeline,
  recordTimeline,
  streamTimeline,
  updateAnalysis,
} from '../../calls/fixtures/histories.js';
import { Findings } from '../findings.js';
import { analyzeProgram } from '../fixtures/programs.js';
import { listEvidence, repeat } from '../fixtures/record-findings.js';

describe('thrashing', () => {
  const partitions = (n, maxSize) => {
    const p = memoize((m) => computePartitionStep(m, p), { maxSize });
    return listEvidence(recordTimeline([p], () => p(n)));
  };

  test('is found in a recursion that loses its own results, though most of its calls hit', () => {
    expect(partitions(60, 32)).toMatchObject([{ type: 'thrashing', workingSetSize: 61 }]);
    expect(partitions(60, 61)).toEqual([]);
  });

  test('counts the time of nested recomputations once', () => {
    const round = [
      { code: MISS | CALL, key: 1 },
      { code: MISS | CALL, key: 2, depth: 1 },
      { code: PUT, key: 2 },
      { code: RETURN | CALL, key: 2, depth: 1, amount: 3 },
      { code: EVICTION, key: 2 },
      { code: PUT, key: 1 },
      { code: RETURN | CALL, key: 1, amount: 5 },
      { code: EVICTION, key: 1 },
    ];
    expect(listEvidence(createScriptedTimeline(repeat(21, () => round).flat()))).toMatchObject([
      { recomputations: 40, wastedTime: 100 },
    ]);
  });

  test('advises a size without the pinned entries, which use no capacity', () => {
    const loop = (maxSize) => {
      const f = memoize((n) => n, {
        maxSize,
        initial: [
          [[-1], 0],
          [[-2], 0],
        ],
      });
      return listEvidence(recordTimeline([f], () => repeat(100, (index) => f(index % 10))));
    };
    expect(loop(8)).toMatchObject([{ type: 'thrashing', workingSetSize: 10 }]);
    expect([loop(9).length, loop(10).length]).toEqual([1, 0]);
  });

  test('ends with a resize, and when the loop does', () => {
    const f = memoize((n) => n, { maxSize: 8 });
    const loop = () => repeat(100, (index) => f(index % 10));
    expect(listEvidence(recordTimeline([f], loop))).toHaveLength(1);
    expect(listEvidence(recordTimeline([f], () => [loop(), repeat(1000, () => f(1))]))).toEqual([]);
    expect(listEvidence(recordTimeline([f], () => [loop(), f.cacheResize(10), loop()]))).toEqual([]);
  });

  test('is the same in any steps, and over a trimmed history', () => {
    const cache = new LruCache({ maxSize: 1000 });
    const fullTimeline = recordTimeline([cache], () =>
      repeat(50_000, (index) => cache.get(index % 1200) ?? cache.set(index % 1200, 1)),
    );
    const findings = streamTimeline(fullTimeline, 7001, 20_000, (live) => new Findings(live), updateAnalysis);
    expect(findings.list()).toMatchObject([
      { type: 'thrashing', workingSetSize: 1200, wastedTime: Number.NaN },
    ]);
    expect(findings.list()).toEqual(listEvidence(fullTimeline));
  });
});

describe('a selector that list rows share', () => {
  const run = (selector, readsPerRow = 1, rowCount = 20, library = 'reselect-4') =>
    analyzeProgram(
      `import { createSelector } from 'reselect';
      const inputs = [(state) => state.rows, (state, id) => id], resultFunction = (rows, id) => ({ ...rows[id] });
      const selectRow = ${selector};
      const rows = Array.from({ length: ${rowCount} }, (_, id) => ({ id }));
      export const run = () => {
        for (let tick = 0; tick < 30; tick++)
          for (let id = 0; id < rows.length; id++)
            for (let read = 0; read < ${readsPerRow}; read++) selectRow({ rows, tick }, id);
        return selectRow.recomputations();
      };`,
      'app.js',
      { reselect: createRequire(import.meta.url)(library) },
    );
  const SHARED = 'createSelector(inputs, resultFunction)';

  test.each([1, 2])(
    'thrashes at size 1 with %i reads a row, and the advised size cures it',
    (readsPerRow) => {
      const { result, found } = run(SHARED, readsPerRow);
      expect(result).toBe(600);
      expect(found).toMatchObject([
        {
          kind: 'thrashing',
          message: expect.stringContaining('580 of 600 misses recomputed one of 20 keys'),
        },
      ]);
      expect(run(found[0].fix.split('\n')[1], readsPerRow)).toMatchObject({ result: 20, found: [] });
    },
  );

  test('thrashes between two instances of a component, whose inputs are not called unstable', () => {
    expect(
      run(SHARED.replace('inputs', '[(state, id) => state.rows[id], () => 0]'), 1, 2).found,
    ).toMatchObject([{ kind: 'thrashing' }]);
  });

  test('is healthy with weakMapMemoize, and when it only toggles between two keys', () => {
    expect(run(SHARED, 1, 20, 'reselect')).toMatchObject({ result: 20, found: [] });
    expect(run(SHARED, 2, 2)).toMatchObject({ result: 60, found: [] });
  });
});
