import { describe, expect, test, vi } from 'vitest';
import { memoize } from '../../../index.js';
import { CACHE_SOURCES } from '../fixtures/cache-forms.js';
import { analyzeAsyncProgram, analyzeProgram, FORMS } from '../fixtures/programs.js';
import { recordFindings } from '../fixtures/record-findings.js';

describe.each(['memoize', 'lodash', 'table'])('as a %s', (form) => {
  const run = (recursion) => analyzeProgram(FORMS[form](recursion));

  test('a push onto a cached result is seen with no option, and a copy fixes it', () => {
    const list = { parameters: 'n', base: 'if (n === 0) return [];', call: '[f(2).length, f(1).length]' };
    const broken = run({ ...list, body: '((r) => (r.push(n), r))(f(n - 1))' });
    expect(broken.result).toEqual([2, 2]);
    expect(broken.found).toMatchObject([
      {
        kind: 'mutated-result',
        message: expect.stringContaining(
          'f(1): a cached result was mutated by a caller: it was stored as [1], and is now [1, 2]',
        ),
      },
    ]);
    expect(broken.found[0].suspected).toBeUndefined();
    expect(run({ ...list, body: '[...f(n - 1), n]' })).toMatchObject({ result: [2, 1], found: [] });
  });
});

test('with checkMutation and no plugin, a mutation is reported once, with its values', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const f = memoize((n) => [n], { checkMutation: true });
  const [{ message }] = recordFindings(() => [f(1).push(2), f(1)]);
  warn.mockRestore();
  expect(message).toMatch(/Reported once.*stored as \[1\], and is now \[1, 2\]/);
});

const GET_OR_COMPUTE =
  'function f(key) { const cached = cache.get(key); if (cached) return cached; const value = CREATE; cache.set(key, value); return value; }';

describe.each([
  ...CACHE_SOURCES.map(([name, cache]) => [name, `${cache} ${GET_OR_COMPUTE}`]),
  ['memoize', "import { memoize } from 'lru-lens'; const f = memoize((key) => CREATE);"],
  ['lodash', "import memoize from 'lodash/memoize'; const f = memoize((key) => CREATE);"],
])('with %s', (_, declaration) => {
  /** Returns what `use` gives for the result of a miss, and then of a hit. */
  const run = (create, use, setup = '') =>
    analyzeAsyncProgram(`${setup} ${declaration.replace('CREATE', create)}
      const use = async (value) => { try { return ${use}; } catch { return 'threw'; } };
      export const run = async () => [await use(await f('a')), await use(await f('a'))];`);

  test.each([
    [
      "new RegExp(key, 'g')",
      "value.test('a')",
      'the lastIndex of /a/g was 0, and is now 1',
      'Remove the flag',
      'new RegExp(key)',
      undefined,
    ],
    [
      'new Response(key)',
      'await value.text()',
      'the bodyUsed of Response',
      'clone()',
      undefined,
      'await value.clone().text()',
    ],
    [
      'Promise.resolve(new Response(key))',
      'await value.text()',
      'the bodyUsed of Response',
      'clone()',
      undefined,
      'await value.clone().text()',
    ],
    [
      '[key].values()',
      '[...value].length',
      'a cached iterator',
      '[...iterator]',
      '[...[key].values()]',
      undefined,
    ],
    [
      'new Date(0)',
      'value.setUTCDate(value.getUTCDate() + 1)',
      'is now Date(1970-01-02',
      'Copy',
      undefined,
      'new Date(value).setUTCDate(2)',
    ],
    [
      "new URL('http://a/')",
      "(value.pathname += 'b')",
      'is now URL {"http://a/b"}',
      'Copy',
      undefined,
      "(new URL(value).pathname += 'b')",
    ],
    ['[key]', 'value.push(1)', 'is now ["a", 1]', 'Copy', undefined, '[...value, 1].length'],
  ])(
    '%s changed by %s is reported, and the advice cures it',
    async (create, use, message, fix, fixedCreate = create, fixedUse = use) => {
      const broken = await run(create, use);
      expect(broken.result[1]).not.toEqual(broken.result[0]);
      expect(broken.found).toMatchObject([
        {
          kind: 'mutated-result',
          message: expect.stringContaining(message),
          fix: expect.stringContaining(fix),
        },
      ]);
      const fixed = await run(fixedCreate, fixedUse);
      expect(fixed).toMatchObject({ result: [broken.result[0], broken.result[0]], found: [] });
    },
  );

  test.each([
    'shapes.filter((shape) => shape.kind === key)',
    'shapes.find((shape) => shape.kind === key)',
    '({ first: shapes[0], label: key })',
  ])('the owner of the objects in %s may change them', async (create) => {
    expect((await run(create, 'shapes[0].x++', "const shapes = [{ kind: 'a', x: 0 }];")).found).toEqual([]);
  });

  test('a change in an object that the function created for its list is reported', async () => {
    const { found } = await run('[1, 2].map((x) => ({ key, x }))', 'value[0].x++');
    expect(found).toMatchObject([{ kind: 'mutated-result', suspected: true }]);
  });
});

test('a plain cache of counters that the application updates in place is healthy', async () => {
  const { found } = await analyzeAsyncProgram(`${CACHE_SOURCES[1][1]}
    export const run = () => { cache.set('ip', { count: 0 }); for (let index = 0; index < 3; index++) cache.get('ip').count++; };`);
  expect(found).toEqual([]);
});

test('a value that a function around a library cache passes to a callback is checked too', async () => {
  const { found } = await analyzeAsyncProgram(`${CACHE_SOURCES[1][1]}
    function get(key, done) {
      const cached = cache.get(key);
      if (cached) return done(cached);
      Promise.resolve([key]).then((value) => { cache.set(key, value); done(value); });
    }
    export const run = async () => { for (const item of [1, 2]) (await new Promise((done) => get('a', done))).push(item); };`);
  expect(found).toMatchObject([{ kind: 'mutated-result', suspected: true }]);
});

test.each(CACHE_SOURCES)(
  'state that a get-or-create function keeps in %s may be updated',
  async (_, cache) => {
    const { found, summary } = await analyzeAsyncProgram(`${cache}
    function getSession(id) { let session = cache.get(id); if (!session) { session = { id, visits: 0 }; cache.set(id, session); } return session; }
    export const run = () => { for (let index = 0; index < 3; index++) getSession('ann').visits++; };`);
    expect([found, summary]).toMatchObject([[], [{ hits: 2 }]]);
  },
);

test.each(CACHE_SOURCES)(
  'an array in %s that a miss fills is a result, and not initial state',
  async (_, cache) => {
    const { found } = await analyzeAsyncProgram(`${cache}
    function listSquares(count) { const cached = cache.get(count); if (cached) return cached;
      const squares = []; for (let root = 1; root <= count; root++) squares.push(root * root); cache.set(count, squares); return squares; }
    export const run = () => { for (let index = 0; index < 3; index++) listSquares(5).pop(); };`);
    expect(found).toMatchObject([{ kind: 'mutated-result' }]);
  },
);
