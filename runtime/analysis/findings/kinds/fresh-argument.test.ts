import { createSelector } from 'reselect';
import { describe, expect, test } from 'vitest';
import { observe, observeMemoizer } from '../../../adapters/index.js';
import { targets } from '../../../cache/registry.js';
import { LruCache, memoize } from '../../../index.js';
import { recordTimeline } from '../../calls/fixtures/histories.js';
import { analyzeProgram } from '../fixtures/programs.js';
import { listEvidence, recordFindings, repeat } from '../fixtures/record-findings.js';

class Point {
  constructor(x, y) {
    Object.assign(this, { x, y });
  }
}

const getFixCode = ({ fix }) => fix.slice(fix.indexOf('\n') + 1);

/** Runs `use` on a function made with these options, then on one made by the code that the finding advises. */
function applyAdvice(use, options) {
  const fn = (value) => JSON.stringify(value);
  const [finding, ...others] = recordFindings(() => use(memoize(fn, options)));
  expect([finding?.kind, others]).toEqual(['fresh-argument', []]);
  const fixed = new Function('memoize', 'fn', `return ${getFixCode(finding)}`)(memoize, fn);
  expect(recordFindings(() => use(fixed))).toEqual([]);
  return fixed.cacheInfo();
}

describe.each([
  ['a Map', () => observe(new Map(), { name: 'm' })],
  ['an LruCache', () => new LruCache()],
])('a read-back from %s', (_, make) => {
  const lookUp = (joinParameters) => () => {
    const m = make();
    repeat(40, (index) => {
      const key = joinParameters(index % 4);
      if (!m.get(key)) m.set(key, 1);
      return m.get(key);
    });
  };

  test('does not hide a key that is a new object each time', () => {
    expect(recordFindings(lookUp((id) => ({ id })))).toMatchObject([
      { kind: 'fresh-argument', fix: expect.stringContaining('a string or number derived from its content') },
    ]);
    expect(recordFindings(lookUp((id) => `id ${id}`))).toEqual([]);
  });
});

describe('the advice, when followed, makes the calls hit', () => {
  test('for plain data', () => {
    expect(applyAdvice((f) => repeat(20, () => f({ name: 'Point {' })))).toMatchObject({ hits: 19 });
  });

  test.each([
    ['an instance', (index) => new Point(index % 2, 2), undefined],
    ['an instance inside data', (index) => ({ at: [new Point(index % 2, 2)] }), undefined],
    ['an instance under structural keys', (index) => new Point(index % 2, 2), { key: 'structural' }],
  ])('for %s', (_, make, options) => {
    expect(applyAdvice((f) => repeat(20, (index) => f(make(index))), options)).toMatchObject({
      hits: 18,
      misses: 2,
    });
  });

  test('for a function that is given straight to map', () => {
    const f = memoize((x) => x * 2, { name: 'f' });
    const [finding] = recordFindings(() => repeat(10, () => [4, 5, 6].map(f)));
    expect(getFixCode(finding)).toBe('list.map((x) => f(x))');
    f.cacheClear();
    const fixed = new Function('list', 'f', getFixCode(finding));
    expect(recordFindings(() => repeat(10, () => fixed([4, 5, 6], f)))).toEqual([]);
    expect(f.cacheInfo()).toMatchObject({ hits: 27 });
  });

  test('for a key function that returns an array', () => {
    const run = (key) => () => {
      const f = memoize((a, b) => a + b, { key });
      repeat(20, () => f(1, 2));
    };
    expect(recordFindings(run((a, b) => [a, b]))).toMatchObject([
      { fix: expect.stringContaining('return a string') },
    ]);
    expect(recordFindings(run((a, b) => `${a},${b}`))).toEqual([]);
  });
});

test('no code is advised that would give different calls one key, or never hit', () => {
  const getFix = (make) =>
    recordFindings(() => repeat(1, () => memoize(() => 0)).map((f) => repeat(20, () => f(1, make()))))[0].fix;
  expect(getFix(() => new Point(new Set([1]), 2))).not.toMatch(/JSON|structural/);
  expect(getFix(() => () => 0)).toMatch(/^Define the function once[^\n]*$/);
});

describe('a selector', () => {
  const observedSelector = observeMemoizer(createSelector);

  /** Selects from 12 states in index, each of them several times. */
  function select(input, stateAt, callsEach) {
    const devModeChecks = { inputStabilityCheck: 'never' };
    const selector = observedSelector([input], (items) => items.length, { devModeChecks });
    return recordFindings(() => repeat(12, stateAt).map((state) => repeat(callsEach, () => selector(state))));
  }
  const items = [1, 2];
  const pick = (state) => state.items;

  test('whose input is rebuilt is found, though it hits when asked twice about one state', () => {
    expect(
      select(
        (state) => state.items.filter(Boolean),
        (index) => ({ index, items }),
        3,
      ),
    ).toMatchObject([
      {
        message: expect.stringMatching(/input 1 \(items\d*\) is a new, equal object/),
        fix: expect.stringContaining('input selector'),
      },
    ]);
  });

  test('is fixed by an input that only picks', () => {
    expect(select(pick, (index) => ({ index, items }), 3)).toEqual([]);
  });

  test('that never hits is suspected', () => {
    expect(select(pick, (index) => ({ items: [index] }), 1)).toMatchObject([
      { kind: 'fresh-argument', suspected: true },
    ]);
  });

  test('is left alone inside a dependency, where the user cannot change it', () => {
    const selector = memoize((items) => items.length);
    Object.assign(targets.get(selector).metadata, { library: 'reselect', dependency: '@reduxjs/toolkit' });
    expect(recordFindings(() => repeat(12, () => selector([1])))).toEqual([]);
  });

  test('is healthy when its input changes, even back to what it was', () => {
    expect(select(pick, (index) => ({ items: [index % 2] }), 3)).toEqual([]);
  });
});

describe('objects as arguments', () => {
  const run = (calls, options) => {
    const f = memoize(() => 0, options);
    return listEvidence(recordTimeline([f], () => calls(f)));
  };

  test('names each argument that is new, and not one that stays', () => {
    const fixed = { a: 1 };
    expect(run((f) => repeat(20, () => f([1], fixed, { b: 2 })))).toMatchObject([
      { argumentNumbers: [1, 3] },
    ]);
  });

  test('that cannot be compared count if they look alike and nothing ever hits', () => {
    const large = () => repeat(60_000, (index) => index);
    const alike = (argument) => [{ argumentNumbers: [argument], isContentEqual: false }];
    expect(run((f) => repeat(20, () => f(large())))).toMatchObject(alike(1));
    expect(run((f) => repeat(20, () => f(1, () => 0)))).toMatchObject(alike(2));
    expect(run((f) => [f(1), f(1), repeat(20, () => f(large()))])).toEqual([]);
    expect(run((f) => repeat(20, () => f(() => 0)))).toEqual([]);
  });

  test('are the cause that is named when they also make a cache grow', () => {
    expect(run((f) => repeat(2000, () => f([1])), { maxSize: Infinity })).toMatchObject([
      { type: 'fresh-argument' },
    ]);
  });

  test('are healthy when they differ, when each is used again, and with structural keys', () => {
    expect(run((f) => repeat(50, (id) => f({ id })))).toEqual([]);
    expect(run((f) => repeat(50, () => ({})).map((item) => [f(item), f(item)]))).toEqual([]);
    expect(run((f) => repeat(50, () => f({ id: 1 })), { key: 'structural' })).toEqual([]);
  });
});

describe.each([20, 3000])('a selector over %i rows that is read five times an update', (rowCount) => {
  const run = (nextRows) =>
    analyzeProgram(`import { createSelector } from 'reselect';
      let rows = Array.from({ length: ${rowCount} }, (_, id) => ({ id }));
      const selectIds = createSelector([(state) => state.rows], (rows) => rows.map((row) => row.id));
      export const run = () => {
        for (let update = 0; update < 30; update++) {
          const state = { rows: (rows = ${nextRows}) };
          for (let read = 0; read < 5; read++) selectIds(state);
        }
      };`).found;

  test('is reported if each update copies them, without a claim that it rarely hits', () => {
    expect(run('[...rows]')).toMatchObject([
      { kind: 'fresh-argument', message: expect.stringContaining('so every update recomputes the result') },
    ]);
  });

  test.each(['rows', 'rows.with(-1, { id: -update - 1 })'])(
    'is healthy if the next rows are %s',
    (nextRows) => {
      expect(run(nextRows)).toEqual([]);
    },
  );
});

describe.each([200, 10_000])('a new object around an array of %i items', (length) => {
  const run = (change) => {
    const board = Array(length).fill(0);
    const score = memoize((position) => position.board.at(-1));
    return recordFindings(() =>
      repeat(30, () => {
        board[length - 1] += change;
        score({ board });
      }),
    );
  };

  test('is no finding if the array is mutated between calls', () => expect(run(1)).toEqual([]));
  test('is a finding if it is not', () => expect(run(0)).toMatchObject([{ kind: 'fresh-argument' }]));
});
