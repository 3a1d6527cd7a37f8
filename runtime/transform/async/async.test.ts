import * as fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import * as adapters from '../../adapters/index.js';
import * as lruLens from '../../index.js';
import { calls, findings } from '../../trace/index.js';
import { runSource, runTransformed, transformSource } from '../fixtures/run-transformed.js';

const modules = {
  'lru-lens': lruLens,
  'lru-lens/adapters': adapters,
  'p-memoize': await import('p-memoize'),
};
let names = 0;

/** By maker: a program in which `F` is memoized, with `body` as its async function's. */
const MAKERS = {
  memoize: (body) => `const F = require('lru-lens').memoize(async (n) => { ${body} }, { maxSize: 2 });`,
  lodash: (body) => `const F = require('lodash/memoize')(async (n) => { ${body} });`,
  'p-memoize': (body) => `const F = require('p-memoize').default(async (n) => { ${body} });`,
  'a table of results': (body) => `const memo = new Map();
    async function F(n) { if (memo.has(n)) return memo.get(n);
      const result = await (async () => { ${body} })(); memo.set(n, result); return result; }`,
  'a table of promises': (body) => `const memo = {};
    const F = (n) => memo[n] ??= (async () => { ${body} })();`,
};

async function watch(program) {
  const name = `f${++names}`;
  const source = `const ticks = async (count) => { while (count-- > 0) await 0; }; ${program}`.replace(
    /\bF\b/g,
    name,
  );
  const { exports, stop } = runTransformed(source, { modules });
  const result = await exports.run();
  const trace = stop();
  const listed = [...calls(trace, name)].map((call) => ({ ...call, label: call.label.replace(name, 'F') }));
  return { source, result, trace, listed };
}

const outline = (listed) => listed.map(({ depth, label, value }) => `${'.'.repeat(depth)}${label} ${value}`);

/** Each way to make the call `F(k)` after a wait. */
const WAYS = [
  '(await ticks(T), await F(k))',
  '(await Promise.all([ticks(T), ticks(1).then(() => F(k))]))[1]',
  'await ticks(T).then(() => k).then(F)',
  'await (async () => { await ticks(T); return F(k); })()',
  'await helper(k, T)',
  'await Promise.reject(0).catch(() => F(k))',
  'await (async () => { try { await Promise.reject(0); } catch { return F(k); } })()',
  'await (async () => { let r; try { try { await Promise.reject(0); } finally { r = F(k); } } catch {} return r; })()',
  'await (async () => { for await (const each of [ticks(T)]) return F(k); })()',
  'await (async () => { a: for await (const x of [1, 2]) for await (const y of [x]) continue a; return F(k); })()',
  'await (async () => { for await (const each of values(k, T)) return each; })()',
  'await new Promise((resolve) => queueMicrotask(() => resolve(F(k))))',
];

/** Whether the promise of `F(k)` is adopted by a step that may not happen, so that a table cannot observe it. */
const isConditionallyHandled = (pattern) => /resolve\(F|\) return F\(k\)/.test(pattern);

describe.each(Object.keys(MAKERS))('%s', (memoizer) => {
  test('each call has its true parent and its result, and microtasks keep their order', async () => {
    const branch = fc.record({ way: fc.constantFrom(...WAYS), wait: fc.nat(4) });
    const property = fc.asyncProperty(fc.array(branch, { minLength: 2, maxLength: 3 }), async (branches) => {
      // A key's digits are its path from the root, so its parent is known.
      const requests = branches.map(
        ({ way: pattern, wait }, index) =>
          `(async (k) => ${pattern.replaceAll('T', wait)})(n * 10 + ${index + 1})`,
      );
      const body = `seen.push(n); const sums = n > 99 ? [] : await Promise.all([${requests}]); seen.push(-n);
        return sums.reduce((a, b) => a + b, n);`;
      const { source, result, listed } = await watch(`const seen = []; ${MAKERS[memoizer](body)}
        async function helper(k, wait) { await ticks(wait); return F(k); }
        async function* values(k, wait) { await ticks(wait); yield 0 + await F(k); }
        exports.run = async () => {
          const clock = (async () => { for (let turn = 0; turn < 80; turn++) seen.push(await 't'); })();
          return [await Promise.all([F(1), ticks(3).then(() => F(2)), clock]), seen];
        };`);
      expect(result).toEqual(await runSource(source, { modules }).run());
      const sumField = (n) =>
        n > 99 ? n : branches.reduce((sum, _, index) => sum + sumField(n * 10 + index + 1), n);
      const path = [];
      for (const { label, depth, value, unobserved } of listed) {
        const n = Number(label.slice(2, -1));
        path[depth] = n;
        const isObservable =
          memoizer !== 'a table of promises' ||
          depth === 0 ||
          !isConditionallyHandled(branches[(n % 10) - 1].way);
        expect(path[depth - 1] ?? 0).toBe(Math.floor(n / 10));
        expect([value, unobserved]).toEqual(isObservable ? [sumField(n), undefined] : ['Promise', true]);
      }
      expect(listed.length).toBe(2 * (1 + branches.length + branches.length ** 2));
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  }, 20_000);

  test('a rejection and a hit show their outcomes, and a miss its time to settle', async () => {
    const body = `await new Promise((resolve) => setTimeout(resolve, 5)); if (n === 0) throw new Error('no');
      return n === 1 ? 1 : (await F(1)) + (await F(1)) + (await F(0).catch(() => 0));`;
    const { listed } = await watch(`${MAKERS[memoizer](body)} exports.run = async () => F(2);`);
    expect(outline(listed)).toEqual(['F(2) 2', '.F(1) 1', '.F(1) 1', '.F(0) Error: no']);
    expect(listed.map(({ threw }) => threw)).toEqual([undefined, undefined, undefined, true]);
    expect(listed[0].settledAfter).toBeGreaterThan(listed[1].settledAfter + listed[3].settledAfter);
  });
});

test.each(['memoize', 'lodash', 'a table of promises'])(
  'a cycle of awaits is proven: %s',
  async (memoizer) => {
    const { trace } = await watch(`${MAKERS[memoizer]('await 0; return F(1 - n);')}
    exports.run = () => { F(0).then(() => {}); return ticks(20); };`);
    expect(findings(trace).filter(({ cache }) => cache === `f${names}`)).toMatchObject([
      { kind: 'deadlock' },
    ]);
  },
);

test('a library’s call that is never awaited shows its result', async () => {
  const { listed } = await watch(
    `${MAKERS.lodash('await 0; return n;')} exports.run = () => { F(4); return ticks(9); };`,
  );
  expect(outline(listed)).toEqual(['F(4) 4']);
});

test.each([
  'await 0; if (n in memo) return memo[n]; return (memo[n] = n < 2 ? n : (await F(n - 1)) + (await F(n - 2)));',
  'if (n in memo) return memo[n]; await 0; const sum = n < 2 ? n : (await F(n - 1)) + (await F(n - 2)); memo[n] = sum; return Promise.resolve(sum);',
])('a function with a table may wait before or after its lookup: %s', async (body) => {
  const { listed } = await watch(
    `const memo = {}; async function F(n) { ${body} } exports.run = () => F(3);`,
  );
  expect(outline(listed)).toEqual(['F(3) 2', '.F(2) 1', '..F(1) 1', '..F(0) 0', '.F(1) 1']);
});

test('a call from a callback that is not followed is a root, even while another waits', async () => {
  const body = 'await new Promise((resolve) => { if (n) waiting.push(resolve); else resolve(); }); return n;';
  const { listed } = await watch(`const waiting = []; ${MAKERS.memoize(body)}
    exports.run = async () => { const first = F(1); await F(0); waiting[0](); await first; await F(0); };`);
  expect(outline(listed)).toEqual(['F(1) 1', 'F(0) 0', 'F(0) 0']);
});

test.each([
  'async function f(){"use strict"} async function g(){"use strict";return this}exports.run=async()=>[await f(),await g()]',
  'const f=async x=>({x}),g=async()=>await(f(1),f(2));exports.run=async()=>{return(await g()).x}',
  'exports.run=async()=>{const a=[]\nawait a.push(1)\nawait a.push(h())\nreturn a;function h(){return 2}}',
  'exports.run=async()=>{var h=1;function h(){}return(await h,await function(){}).name}',
  'async function*g(){const a=yield;try{yield a;return 3}finally{yield*[4]}}exports.run=async()=>{const i=g();return Promise.all([1,2,3,4].map(n=>i.next(n)))}',
  'exports.run=async()=>{const a=[];if(a)for await(const x of[1,2])a.push(x);else a.pop();for await(const x of a);return a}',
  'class A{async m(){return 1}}class B extends A{async m(){return await super.m()+arguments.length}}exports.run=()=>new B().m(0)',
  'exports.run=()=>Promise.resolve(1).then(...[x=>x+1]).then(null,void 0).then(function(){return arguments[0]})',
])('this runs as before, and in a realm with no runtime: %s', async (source) => {
  const { code } = transformSource(source);
  const expected = await runSource(source).run();
  expect(await runSource(code).run()).toEqual(expected);
  expect(await runSource(`const __LRU_LENS_STEP__ = 0; ${code}`).run()).toEqual(expected);
  expect(code.split('\n').length).toBe(source.split('\n').length);
  expect(code).not.toContain('require');
});

test.each(Object.keys(MAKERS))(
  'an unhandled rejection is reported, and a handled one is not: %s',
  async (memoizer) => {
    const reported = [];
    const listeners = process.listeners('unhandledRejection');
    process
      .removeAllListeners('unhandledRejection')
      .on('unhandledRejection', (reason) => reported.push(reason));
    onTestFinished(() => {
      process.removeAllListeners('unhandledRejection');
      for (const listener of listeners) process.on('unhandledRejection', listener);
    });
    await watch(`${MAKERS[memoizer]('await 0; throw n;')}
    exports.run = () => { F(1); F(2).catch(() => {}); return new Promise((resolve) => setTimeout(resolve)); };`);
    expect(reported).toEqual([1]);
  },
);

describe('a promise in a table', () => {
  const TABLE = MAKERS['a table of promises']('await ticks(3); return n;');

  test.each([
    'await F(1)',
    'F(1).then(() => {})',
    'const promise = F(1); promise.catch(() => {})',
    'const holder = { promise: F(1) }; holder.promise?.finally(() => {})',
    'Promise.allSettled([0, 1].slice(1).map(F))',
    'const promise = F(1); await ticks(9); await promise',
    '(async () => F(1))()',
    'Promise.resolve().then(() => F(1))',
  ])('shows its result after `%s`', async (statement) => {
    const { listed } = await watch(`${TABLE} exports.run = async () => { ${statement}; await ticks(9); };`);
    expect(listed).toEqual([expect.objectContaining({ value: 1 })]);
    expect([listed[0].pending, listed[0].unobserved]).toEqual([undefined, undefined]);
  });

  test('shows its result if it got a handler before it was returned', async () => {
    const { listed } = await watch(`const memo = {}; exports.run = () => (F(1), ticks(9));
      function F(n) { if (memo[n]) return memo[n];
        const promise = Promise.resolve(n); promise.catch(() => {}); return (memo[n] = promise); }`);
    expect(outline(listed)).toEqual(['F(1) 1']);
  });

  test.each([
    'F(1)',
    'Promise.resolve(F(1))',
    '({ then() {} }).then(F(1))',
    '({ then: (run) => run() }).then(() => F(1))',
  ])('is unobserved, and not pending, after `%s`', async (statement) => {
    const { listed } = await watch(`${TABLE} exports.run = async () => { ${statement}; await ticks(9); };`);
    expect([listed[0].pending, listed[0].unobserved]).toEqual([undefined, true]);
  });

  test('is pending while it is awaited and has not settled', async () => {
    const { listed } = await watch(`${MAKERS['a table of promises']('await new Promise(() => {});')}
      exports.run = () => { F(1).then(() => {}); return ticks(9); };`);
    expect([listed[0].pending, listed[0].unobserved]).toEqual([true, undefined]);
  });

  test('is no deadlock if it is unobserved, and its background work reads it', async () => {
    const { trace } =
      await watch(`${MAKERS['a table of promises']('ticks(5).then(() => { F(n); }); return n;')}
      exports.run = () => { F(1); return ticks(20); };`);
    expect(findings(trace).filter(({ cache }) => cache === `f${names}`)).toEqual([]);
  });
});
