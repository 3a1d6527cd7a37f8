import { describe, expect, test } from 'vitest';
import { targets } from '../../../cache/registry.js';
import { unregisterCache } from '../../../cache/unregister-cache.js';
import { memoize, memoized } from '../../../index.js';
import { startRecorder } from '../../../trace/recording/recorder.js';
import { createFib } from '../../calls/fixtures/histories.js';
import { analyzeProgram } from '../fixtures/programs.js';
import { listEvidence, recordEvidence, repeat } from '../fixtures/record-findings.js';

describe('caches of one name', () => {
  test('are remade when each repeats the same recursion; unlisted ones are counted', () => {
    const findings = recordEvidence(() => repeat(10, () => createFib(99)(10)), new Map([['fib', 500]]));
    expect(findings).toMatchObject([{ type: 'remade', createdCount: 510, observedCount: 10, hits: 80 }]);
  });

  test('are healthy as one table for each different problem', () => {
    expect(recordEvidence(() => repeat(20, (index) => createFib(99)(10 + index)))).toEqual([]);
  });

  test('are healthy when each is used again', () => {
    const widget = () => memoize((n) => n, { name: 'widget' });
    expect(recordEvidence(() => repeat(20, widget).map((f) => [f(1), f(1)]))).toEqual([]);
  });

  test('are healthy for the instances of a class', () => {
    class Shape {
      area() {
        return 1;
      }
    }
    const plain = Object.getOwnPropertyDescriptor(Shape.prototype, 'area');
    Object.defineProperty(Shape.prototype, 'area', memoized(Shape.prototype, 'area', plain));
    const recorder = startRecorder();
    repeat(20, () => new Shape().area());
    recorder.stop();
    expect([...recorder.timeline.caches.values()].filter((meta) => meta.perInstance)).toHaveLength(20);
    expect(listEvidence(recorder.timeline)).toEqual([]);
  });

  test('are healthy after hot reloads, which also end the findings of the old code', () => {
    let old: object | undefined;
    const reload = (index) => {
      const next = createFib(index === 0 ? 2 : 99);
      if (old) unregisterCache(targets.get(old));
      old = next;
      next(20);
    };
    expect(recordEvidence(() => repeat(20, reload))).toEqual([]);
  });
});

test('a table that one of two calls drops is found', () => {
  const { found } =
    analyzeProgram(`function f(n, memo = {}) { if (n < 2) return n; if (n in memo) return memo[n];
    return (memo[n] = f(n - 1, memo) +
      f(n - 2)); }
    export const run = () => f(9);`);
  expect(found).toMatchObject([{ kind: 'remade', message: expect.stringContaining('on line 3') }]);
});

test.each([
  ['lru-lens', '{ memoize }'],
  ['lodash/memoize', 'memoize'],
])('a recursion that calls memoize of %s at each level is found', (from, imported) => {
  const { found } = analyzeProgram(`import ${imported} from '${from}';
    function fib(n) { const step = memoize((m) => (m < 2 ? m : fib(m - 1) + fib(m - 2))); return step(n); }
    export const run = () => fib(6);`);
  expect(found).toMatchObject([
    { kind: 'remade', message: expect.stringContaining('step(6) created a new one for step(5)') },
  ]);
});
