import { createRequire } from 'node:module';
import { describe, expect, onTestFinished, test } from 'vitest';
import { observeMemoizer } from '../../adapters/index.js';
import { calls, recordTrace, summarize } from '../../trace/index.js';
import { runSource, runTransformed } from '../fixtures/run-transformed.js';

const installed = createRequire(import.meta.url);

/** The specifier, the export, and how it is given `subject`. */
const SYNCHRONOUS = [
  ['memoize-one', 'default'],
  ['memoize-one', 'memoizeOne', 'm(subject, ([a], [b]) => Math.abs(a - b) === 0)'],
  ['lodash', 'memoize'],
  ['lodash', 'memoize', 'm(subject, (n) => "key " + n)'],
  ['lodash/memoize', 'default'],
  ['lodash-es/memoize.js', 'default'],
  ['lodash.memoize', 'default'],
  ['es-toolkit', 'memoize'],
  ['es-toolkit', 'memoize', 'm(subject, { cache: new Map(), getCacheKey: String })'],
  ['es-toolkit/compat', 'memoize'],
  ['memoizee', 'default'],
  ['memoizee', 'default', 'm(subject, { max: 2, primitive: true })'],
  ['micro-memoize', 'memoize'],
  ['micro-memoize', 'memoize', 'm(subject, { maxSize: 3 })'],
  ['micro-memoize', 'memoize', 'm(subject, { maxSize: 3, serialize: true })'],
  ['memoizerific', 'default', 'm(3)(subject)'],
  ['memoizerific', 'default', 'm(0)(subject)'],
  ['fast-memoize', 'default'],
  ['@formatjs/fast-memoize', 'memoize'],
  ['memoize', 'default'],
  ['memoize', 'default', 'm(subject, { cache: new Map(), cacheKey: JSON.stringify })'],
  ['@emotion/memoize', 'default'],
  ['optimism', 'wrap'],
  ['optimism', 'wrap', 'm(subject, { max: 2 })'],
  ['reselect', 'lruMemoize'],
  ['reselect', 'lruMemoize', 'm(subject, { maxSize: 3 })'],
  ['reselect', 'weakMapMemoize'],
  ['memoize-10', 'default'],
  ['memoize-11', 'default'],
  ['memoize-one-6', 'default'],
  ['reselect-4', 'defaultMemoize', 'm(subject, { maxSize: 3 })'],
];

const ASYNCHRONOUS = [
  ['p-memoize', 'default'],
  ['p-memoize', 'default', 'm(subject, { cache: false })'],
  ['p-memoize', 'default', 'm(subject, { cache: slowCache, cacheKey: String })'],
  ['p-memoize-8', 'default'],
  ['p-memoize-8', 'default', 'm(subject, { cache: false })'],
  ['p-memoize-8', 'default', 'm(subject, { cache: slowCache, cacheKey: String })'],
  ['memoizee', 'default', 'm(subject, { promise: true })'],
  ['micro-memoize', 'memoize', 'm(subject, { async: true, maxSize: 9 })'],
  ['memoize', 'default'],
];

/** An older major is installed under an alias such as `memoize-10`. Programs import it by the package's own name. */
const removeAlias = (specifier) => specifier.replace(/-\d+$/, '');

function loadModule(specifier) {
  const module = installed(specifier);
  return { [removeAlias(specifier)]: module.default ? { ...module, __esModule: true } : module };
}

function createObservedModule(specifier, name) {
  const module = installed(specifier);
  const memoizer = name === 'default' ? (module.default ?? module) : module[name];
  return { [removeAlias(specifier)]: { ...module, __esModule: true, [name]: observeMemoizer(memoizer) } };
}

const WAYS = {
  'the plugin': (source, specifier) => runTransformed(source, { modules: loadModule(specifier) }),
  observeMemoizer(source, specifier, name) {
    const recording = recordTrace();
    onTestFinished(() => recording.stop());
    return {
      exports: runSource(source, { modules: createObservedModule(specifier, name) }),
      stop: () => recording.stop(),
    };
  },
};

/** Caches of earlier tests may still live, so each has a name of its own. */
let moduleCount = 0;

function createProgram(specifier, name, invocation, body) {
  const id = `f${++moduleCount}`;
  const source =
    `import { ${name} as m } from '${removeAlias(specifier)}';\n${body}\nconst f = (0, ${id}), x = 0;`
      .replace('MAKE', `const ${id} = ${invocation}`)
      .replaceAll('subject', `${id}_`);
  return { source, isNamed: (cache) => cache.name === id || cache.name === `${id}_` };
}

describe.each(Object.entries(WAYS))('through %s', (_, run) => {
  test.each(SYNCHRONOUS)(
    '%s %s %s: counts and calls are the program’s own',
    (specifier, name, invocation = 'm(subject)') => {
      const { source, isNamed } = createProgram(
        specifier,
        name,
        invocation,
        `const log = []; let depth = 0;
      function subject(n) {
        log.at(-1).outcome = 'miss';
        if (n < 0) throw new RangeError('negative');
        return n < 2 ? n + 1 : call(n - 1) + call(n - 2);
      }
      MAKE;
      function call(n) {
        log.push({ depth: depth++, outcome: 'hit' });
        try { return f(n); } finally { depth--; }
      }
      export function go() {
        const results = [6, 6, 3, -1, 7, 1, 1].map((n) => { try { return call(n); } catch (e) { return e.message; } });
        return { results, log, length: f.length, properties: Object.keys(f) };
      }`,
      );
      const watched = run(source, specifier, name);
      const outcome = watched.exports.go();
      const trace = watched.stop();
      expect(outcome).toEqual(runSource(source, { modules: loadModule(specifier) }).go());
      const misses = outcome.log.filter((call) => call.outcome === 'miss').length;
      const library = removeAlias(specifier)
        .replace(/^lodash.*/, 'lodash')
        .replace('/compat', '');
      expect(summarize(trace).filter(isNamed)).toMatchObject([
        { library, misses, hits: outcome.log.length - misses },
      ]);
      const tree = [...calls(trace, trace.caches.find(isNamed).id)];
      expect(
        tree.map(({ depth, outcome }) => ({ depth, outcome: outcome === 'hit' ? 'hit' : 'miss' })),
      ).toEqual(outcome.log);
      expect(trace.warnings).toEqual([]);
    },
  );

  test.each(ASYNCHRONOUS)(
    '%s %s %s: concurrent calls are counted once',
    async (specifier, name, invocation = 'm(subject)') => {
      const { source, isNamed } = createProgram(
        specifier,
        name,
        invocation,
        `let runs = 0, called = 0;
      const pause = () => new Promise((resolve) => setImmediate(resolve));
      const map = new Map();
      const slowCache = Object.fromEntries(['has', 'get', 'set'].map((name) => [name, async (...args) => (await pause(), map[name](...args))]));
      async function subject(n) { runs++; await pause(); if (n < 0) throw new Error('negative'); return n * 2; }
      MAKE;
      export async function go() {
        const results = [];
        for (const round of [[1, 2, 1, -1, -1, 1], [2, 3, 2, -1], [3, 3]]) {
          results.push(await Promise.all(round.map((n) => (called++, f(n).catch((e) => e.message)))));
          await pause();
        }
        return { results, runs, called };
      }`,
      );
      const watched = run(source, specifier, name);
      const outcome = await watched.exports.go();
      const trace = watched.stop();
      expect(outcome).toEqual(await runSource(source, { modules: loadModule(specifier) }).go());
      expect(summarize(trace).filter(isNamed)).toMatchObject([
        { misses: outcome.runs, hits: outcome.called - outcome.runs },
      ]);
      expect(trace.warnings).toEqual([]);
    },
  );

  test('memoizee with callbacks: a call whose entry goes before it is answered is a miss', async () => {
    const { source, isNamed } = createProgram(
      'memoizee',
      'default',
      'm(subject, { async: true })',
      `let runs = 0;
      function subject(n, done) { runs++; setImmediate(() => done(null, n * 2)); }
      MAKE;
      const ask = (n) => new Promise((resolve) => f(n, (_, value) => resolve(value)));
      export async function go() {
        const results = await Promise.all([1, 2, 1].map(ask));
        const late = ask(2);
        f.delete(2);
        return { results: [...results, await late, await ask(1)], runs };
      }`,
    );
    const watched = run(source, 'memoizee', 'default');
    expect(await watched.exports.go()).toEqual({ results: [2, 4, 2, 4, 2], runs: 3 });
    expect(summarize(watched.stop()).filter(isNamed)).toMatchObject([{ misses: 3, hits: 2 }]);
  });

  test.each([
    ['reselect', 'createSelector', 'm(items, subject)'],
    [
      'reselect',
      'createSelector',
      "m([items], subject, { devModeChecks: { identityFunctionCheck: 'always', inputStabilityCheck: 'always' } })",
    ],
    ['reselect', 'createSelector', 'm.withTypes()([items], subject)'],
    ['reselect', 'createSelectorCreator', "m(require('reselect').lruMemoize)(items, subject)"],
    ['reselect', 'createStructuredSelector', 'm({ items })'],
    ['reselect-4', 'createSelector', 'm(items, subject)'],
    ['reselect-4', 'createStructuredSelector', 'm({ items })'],
    ['re-reselect', 'createCachedSelector', 'm(items, (list) => [list])((state) => state.items[0])'],
    [
      're-reselect',
      'createCachedSelector',
      'm([items], (list) => [list])({ keySelectorCreator: ({ inputSelectors }) => () => (inputSelectors[0] === items ? 1 : null) })',
    ],
    ['re-reselect', 'createStructuredCachedSelector', 'm({ items })((state) => state.items[0])'],
    ['@reduxjs/toolkit', 'createSelector', 'm(items, subject)'],
    ['@reduxjs/toolkit', 'createDraftSafeSelector', 'm(items, subject)'],
    [
      '@reduxjs/toolkit',
      'createDraftSafeSelectorCreator',
      "m(require('reselect').lruMemoize)(items, subject)",
    ],
  ])('%s %s %s: a miss is a recomputation', (specifier, name, invocation) => {
    const { source } = createProgram(
      specifier,
      name,
      invocation,
      `const items = (state) => state.items;
      function subject(list) { return list.length ? list : 0; }
      MAKE;
      export function go() {
        const [a, b] = [[1], [2]], first = { items: a };
        const results = [first, first, { items: a }, { items: b }, first, { items: b }].map((state) => f(state));
        return { results, runs: f.recomputations(), isOwn: f.dependencies[0] === items, properties: Object.keys(f) };
      }`,
    );
    const before = new Set(summarize(recordTrace().stop()).map((cache) => cache.name));
    const watched = run(source, specifier, name);
    const outcome = watched.exports.go();
    const added = summarize(watched.stop()).filter((cache) => !before.has(cache.name));
    expect(outcome).toEqual(runSource(source, { modules: loadModule(specifier) }).go());
    expect(added).toMatchObject([
      {
        library: specifier === 're-reselect' ? specifier : 'reselect',
        misses: outcome.runs,
        hits: 6 - outcome.runs,
      },
    ]);
  });
});
