import { describe, expect, test } from 'vitest';
import { memoize } from '../../../index.js';
import { serializeTrace } from '../../../trace/index.js';
import { CACHE_SOURCES } from '../fixtures/cache-forms.js';
import { analyzeAsyncProgram, analyzeProgram, FORMS } from '../fixtures/programs.js';
import { recordFindings } from '../fixtures/record-findings.js';

describe.each(['memoize', 'lodash', 'table'])('as a %s', (form) => {
  const run = (recursion) => analyzeProgram(FORMS[form](recursion));

  test('a knapsack stored under i is suspected, and the advised key fixes it', () => {
    const knapsack = {
      setup: 'const w = [5, 4, 6, 3], v = [10, 40, 30, 50];',
      parameters: 'i, room',
      base: 'if (i === 4) return 0;',
      body: 'Math.max(w[i] > room ? 0 : v[i] + f(i + 1, room - w[i]), f(i + 1, room))',
      call: 'f(0, 10)',
    };
    const broken = run({ ...knapsack, key: 'i' });
    expect(broken.result).not.toBe(90);
    expect(broken.found).toMatchObject([{ kind: 'key-too-narrow', suspected: true }]);
    expect(broken.found[0].message).toMatch(
      /f\((\d), \d+\) returned .* of f\(\1, \d+\)\. They differ in argument 2/,
    );
    const advised = /`.*`/.exec(broken.found[0].fix)?.[0].replace('{a}', '{i}').replace('{b}', '{room}');
    expect(run({ ...knapsack, key: advised })).toMatchObject({ result: 90, found: [] });
  });

  test("a key of '' + i + j is proven to make (1, 12) collide with (11, 2)", () => {
    const product = { parameters: 'i, j', body: 'i * j', call: '[f(1, 12), f(11, 2)]' };
    const { found } = run({ ...product, key: "'' + i + j" });
    expect(found).toMatchObject([
      {
        kind: 'key-too-narrow',
        message: expect.stringContaining('f(11, 2) returned 12, the result of f(1, 12)'),
      },
    ]);
    expect(found[0].suspected).toBeUndefined();
    expect(run({ ...product, key: "i + ',' + j" })).toMatchObject({ result: [12, 22], found: [] });
  });
});

test('a count of moves that is tested before the lookup, and handed on, is no mere guard', () => {
  const { found } = analyzeProgram(`const memo = {};
    function f(at, moves) { if (moves > 3) return 0; if (at in memo) return memo[at];
      return (memo[at] = 1 + f(at + 1, moves + 1) + f(at + 2, moves + 1)); }
    export const run = () => f(0, 0);`);
  expect(found).toMatchObject([
    { kind: 'key-too-narrow', message: expect.stringContaining('argument 2 (moves)') },
  ]);
});

test('an object as the key of a plain object is proven to collide', () => {
  const { found } = analyzeProgram(`const memo = {};
    function area(box) { if (box in memo) return memo[box]; return (memo[box] = box.w * box.h); }
    export const run = () => [area({ w: 1, h: 2 }), area({ w: 3, h: 4 })];`);
  expect(found).toMatchObject([
    { kind: 'key-too-narrow', message: expect.stringContaining('[object Object]') },
  ]);
});

test('two computations of one key that disagree turn a suspicion into proof', () => {
  const f = memoize((i, capacity) => (i ? capacity : f(1, 5) + f(1, 6) + f(2, 0) + f(1, 7)), {
    name: 'f',
    key: (i) => i,
    maxSize: 1,
  });
  const [finding] = recordFindings(() => f(0, 0));
  expect([finding.message, finding.suspected]).toEqual([
    expect.stringContaining('f(1, 5) returned 5 and f(1, 7) returned 7'),
    undefined,
  ]);
});

describe.each(CACHE_SOURCES)('a function around %s', (_, cache) => {
  const run = (parameters, key, value, calls) =>
    analyzeAsyncProgram(`${cache}
      class Request { constructor(url, user) { Object.assign(this, { url, user, id: Math.random(), log: console }); } }
      async function f(${parameters}) {
        const key = ${key};
        const cached = cache.get(key);
        if (cached) return cached;
        const value = await (${value});
        cache.set(key, value);
        return value;
      }
      export const run = async () => [${calls.map((args) => `await f(${args})`)}];`);
  const requests = ["new Request('/home', { name: 'ann' })", "new Request('/home', { name: 'bob' })"];

  test("a page that is cached by URL and goes to another user is suspected, and the user's name in the key fixes it", async () => {
    const page = "request.url + ' for ' + request.user.name";
    expect(await run('request', 'request.url', page, requests)).toMatchObject({
      result: ['/home for ann', '/home for ann'],
      found: [
        {
          kind: 'key-too-narrow',
          suspected: true,
          message: expect.stringContaining(
            'f computed it from {request.user.name: "ann"}, and returned it for {request.user.name: "bob"}',
          ),
        },
      ],
    });
    const fixed = await run('request', 'JSON.stringify([request.url, request.user.name])', page, requests);
    expect(fixed).toMatchObject({ result: ['/home for ann', '/home for bob'], found: [] });
  });

  test('a request that is passed on whole, to a renderer with a callback, is compared by its user', async () => {
    const analyze = (key) =>
      analyzeAsyncProgram(`${cache}
        class Request { constructor(name) { this.url = '/'; this.user = { name }; } }
        const getKey = (req) => ${key}, render = async (req) => req.user.name;
        function serve(req, res) {
          const key = getKey(req);
          if (cache.get(key)) return res.end(cache.get(key));
          render(req).then((html) => { cache.set(key, html); res.end(html); });
        }
        const request = (name) => new Promise((end) => serve(new Request(name), { end }));
        export const run = async () => [await request('ann'), await request('bob')];`);
    expect(await analyze('req.url')).toMatchObject({
      result: ['ann', 'ann'],
      found: [{ kind: 'key-too-narrow', message: expect.stringContaining('for {req.user: {name: "bob"}}') }],
    });
    expect(await analyze('req.url + req.user.name')).toMatchObject({ result: ['ann', 'bob'], found: [] });
  });

  test('a credential among the inputs is masked in a saved trace', async () => {
    const tokens = ['first-s3cret-value', 'second-s3cret-value'];
    const calls = tokens.map((token) => `new Request('/home', { token: '${token}' })`);
    const { found, trace } = await run('request', 'request.url', 'request.user.token.length', calls);
    expect(found).toMatchObject([{ kind: 'key-too-narrow' }]);
    expect(serializeTrace(trace)).not.toContain('s3cret');
  });

  test('a page that does not depend on the user, or only passes on a service, is healthy', async () => {
    expect((await run('request', 'request.url', "request.log && request.url + '!'", requests)).found).toEqual(
      [],
    );
  });

  test('a normalized key, and an id that identifies its object, are healthy', async () => {
    expect((await run('name', 'name.toLowerCase()', 'name.length + 1', ["'Ann'", "'ann'"])).found).toEqual(
      [],
    );
    const users = ["new Request('/a', { id: 1, visits: 1 })", "new Request('/b', { id: 1, visits: 2 })"];
    expect((await run('request', 'request.user.id', 'request.user.visits + 1', users)).found).toEqual([]);
  });

  test('a separator inside a key part is proven, and the advised key cannot collide', async () => {
    const calls = ["'x::y', 'z'", "'x', 'y::z'", "'x,y', 'z'", "'x', 'y,z'"];
    const { found } = await run('a, b', "a + '::' + b", 'a.length * 10 + b.length', calls);
    expect(found).toMatchObject([
      {
        kind: 'key-too-narrow',
        message: expect.stringMatching(/does not distinguish.*a separator that one of them contains/),
      },
    ]);
    expect(found[0].suspected).toBeUndefined();
    const advisedKey = /const key = (.*);/.exec(found[0].fix)[1];
    expect(await run('a, b', advisedKey, 'a.length * 10 + b.length', calls)).toMatchObject({
      result: [41, 14, 31, 13],
      found: [],
    });
  });
});

test('an argument that is only applied to the cached value need not be in the key', () => {
  const program = analyzeProgram(`const patterns = new Map();
    function matches(path, glob) { let pattern = patterns.get(glob); if (!pattern) { pattern = new RegExp(glob); patterns.set(glob, pattern); } return pattern.test(path); }
    export const run = () => [matches('a.js', 'js'), matches('b.ts', 'js')];`);
  expect(program).toMatchObject({ result: [true, false], found: [], summary: [{ hits: 1 }] });
});

describe('a get-or-create function', () => {
  const run = (definition, calls) =>
    analyzeProgram(`const nodes = new Map(); ${definition} export const run = () => { ${calls} };`);
  const defineGetNode = (value, key = 'id') =>
    `function getNode(id, token) { const key = ${key}; const old = nodes.get(key); if (old) return old; const node = ${value}; nodes.set(key, node); return node; }`;
  const UPDATES = "for (const line of [1, 2, 3]) getNode('a', { line }).lastLine = line;";

  test.each([
    '{ id, token, edges: [] }',
    '{ id, line: token.line, attributes: Object.create(null) }',
    '{ id, token, isVisible: !0, isVisited: !1, parent: void 0 }',
    '{ id, token, edges: new Set }',
  ])('that creates %s is healthy', (value) => {
    expect(run(defineGetNode(value), UPDATES)).toMatchObject({ found: [], summary: [{ hits: 2 }] });
  });

  test.each([
    `function add(statement) { const { id } = statement; const old = nodes.get(id); if (old && !statement.label) return old;
      const node = old ?? { id, line: statement.line }; node.label = statement.label ?? id; if (!old) nodes.set(id, node); return node; }`,
    `function add({ id, line, label }) { let node = nodes.get(id);
      if (!node) { node = { id, line }; nodes.set(id, node); } if (label) node.label = label; return node; }`,
  ])('that updates an existing entry from its arguments is healthy (%#)', (definition) => {
    const { found, summary } = run(definition, "for (const line of [1, 2, 3]) add({ id: 'a', line });");
    expect([found, summary]).toMatchObject([[], [{ hits: 2 }]]);
  });

  test.each(['{ id, line: token.line }', '{ id, offset: token.line * 80, edges: [] }'])(
    'is not assumed for %s, which has no state or is computed',
    (value) => {
      const { found } = run(defineGetNode(value), "getNode('a', { line: 1 }); getNode('a', { line: 2 });");
      expect(found).toMatchObject([{ kind: 'key-too-narrow', suspected: true }]);
    },
  );

  test.each([
    ['[]', 'for (const item of [1, 2]) result.push(item * scale);'],
    ['[]', '[1, 2].forEach((item) => result.push(item * scale));'],
    ['0', 'for (let index = 0; index < scale; index++) result++;'],
    ['{ id, total: 0 }', 'result.total = scale * 2;'],
    ['{ id, total: 0 }', 'for (const item of [1, 2]) result.total += scale;'],
    ['{ id, items: [] }', 'collect(result, scale);'],
  ])('is not assumed for %s if a miss fills it: %s', (value, statement) => {
    const definition = `const collect = ({ items }, item) => items.push(item);
      function compute(id, scale) { if (nodes.has(id)) return nodes.get(id);
        let result = ${value}; ${statement} nodes.set(id, result); return result; }`;
    const { found } = run(definition, "compute('a', 1); compute('a', 2);");
    expect(found).toMatchObject([{ kind: 'key-too-narrow', suspected: true }]);
  });

  test('still has a proven collision', () => {
    const definition = defineGetNode('{ id, token, edges: [] }', "'' + id + token");
    const { found } = run(definition, 'getNode(1, 12); getNode(11, 2);');
    expect(found.map(({ kind, suspected }) => [kind, suspected])).toEqual([['key-too-narrow', undefined]]);
  });
});
