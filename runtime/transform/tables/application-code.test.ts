import { describe, expect, test } from 'vitest';
import { findings, stateAt } from '../../trace/index.js';
import { watchProgram } from './fixtures/watch-program.js';

const LOADERS = {
  'a helper writes the cell': `const cache = new Map(), keep = (user) => { cache.set(user.id, user); };
    exports.get = async function F(id) { const known = cache.get(id); if (known) return known; const user = await load(id); keep(user); return user; };`,
  'another method writes the cell': `class Users { cache = {}; keep(id, user) { this.cache[id] = user; return user; }
    F(id) { if (id in this.cache) return this.cache[id]; return this.keep(id, { id }); } }
    const users = new Users(); exports.get = (id) => users.F(id);`,
  'then writes the cell': `const all = {};
    exports.get = function F(id) { if (all[id]) return Promise.resolve(all[id]); return load(id).then((user) => (all[id] = user)); };`,
  'the lookup is in a new Promise': `const all = {};
    exports.get = function F(id) { return new Promise((resolve) => {
      if (all[id]) { resolve(all[id]); return; }
      load(id).then((user) => { all[id] = user; resolve(user); }); }); };`,
  'a callback gets the result': `const all = {};
    function F(id, done) { if (all[id]) done(all[id]); else load(id).then((user) => { all[id] = user; done(user); }); }
    exports.get = (id) => new Promise((resolve) => F(id, resolve));`,
  'a handler replies': `const all = new Map();
    async function F(req, res) { const known = all.get(req.id); if (known) { res.json(known); return; }
      const user = await load(req.id); all.set(req.id, user); res.json(user); }
    exports.get = (id) => new Promise((json) => F({ id }, { json }));`,
  'the result is given its fields one by one': `const all = {};
    exports.get = function F(id) { if (all[id]) return all[id]; const user = {}; user.id = id; all[id] = user; return user; };`,
};

test.each(Object.entries(LOADERS))('a loader is found where %s', async (_, source) => {
  const watched = watchProgram(`const load = async (id) => ({ id }); ${source}`);
  for (const id of [1, 2, 1, 1, 2]) expect(await watched.exports.get(id)).toEqual({ id });
  expect(watched.counts()).toEqual({ hits: 3, misses: 2 });
  expect(stateAt(watched.stop(), watched.name).entries).toMatchObject([
    { value: '{id: 2}', hits: 1 },
    { value: '{id: 1}', hits: 2 },
  ]);
  expect(findings(watched.stop())).toEqual([]);
});

describe('findings', () => {
  const getFindingKinds = (source) => {
    const watched = watchProgram(source);
    expect(watched.changed).toBe(true);
    return findings(watched.stop()).flatMap(({ kind, cache }) => (cache === watched.name ? [kind] : []));
  };
  const keyed = (key, calls, before = '') => `const m = new Map(), join = (a, b) => '' + a + b;
    function F(a, b) { ${before} const key = ${key}; if (!m.has(key)) m.set(key, String(a)); return m.get(key); } ${calls}`;

  test('a key may round an argument, or put a default in its place', () => {
    expect(getFindingKinds(keyed("a.toFixed(1) + ',' + b", 'F(1.01, 2); F(1.02, 2);'))).toEqual([]);
    expect(getFindingKinds(keyed("a + ',' + b", "F(1); F(1, 'en');", "b ||= 'en';"))).toEqual([]);
  });

  test('arguments that run together are found in arithmetic, and behind a helper', () => {
    expect(getFindingKinds(keyed('a * 2 + b', 'F(1, 2); F(2, 0);'))).toEqual(['key-too-narrow']);
    expect(getFindingKinds(keyed('join(a, b)', 'F(1, 12); F(11, 2);'))).toEqual(['key-too-narrow']);
  });

  test('a recursion through map goes around a memoizer, until it calls the memoized function', () => {
    const createProgram = (
      callee,
    ) => `function memoize(fn) { const m = {}; return function F(n) { return m[n] ??= fn(n); }; }
      function ways(n) { return n < 2 ? 1 : [1, 2].map((step) => ${callee}(n - step)).reduce((a, b) => a + b); }
      const fast = memoize(ways); fast(9);`;
    expect(getFindingKinds(createProgram('ways'))).toEqual(['bypassed']);
    expect(getFindingKinds(createProgram('fast'))).toEqual([]);
  });
});
