import lodashMemoize from 'lodash/memoize.js';
import { LRUCache } from 'lru-cache';
import { LRUCache as LRUCache10 } from 'lru-cache-10';
import { memoize as microMemoize } from 'micro-memoize';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { collectUntil } from '../cache/fixtures/collect.js';
import { droppedEvents } from '../cache/probe.js';
import { registeredCaches, targets } from '../cache/registry.js';
import { CommandRunner } from '../devtools/commands/command-runner.js';
import { memoize } from '../index.js';
import { recordTrace, stateAt } from '../trace/index.js';
import { startRecorder } from '../trace/recording/recorder.js';
import { settle, watch } from './fixtures/watch.js';
import { observe, unobserve } from './index.js';
import { ShadowCache } from './recording/shadow-cache.js';

const table = (cache) => ({
  cache,
  read(key, compute) {
    if (cache.has(key)) return cache.get(key);
    const value = compute();
    cache.set(key, value);
    return value;
  },
  remove: (key) => cache.delete(key),
});

function memoized(make, remove) {
  let next: () => unknown;
  const fn = make(() => next());
  return {
    cache: fn,
    read(key, compute) {
      next = compute;
      return fn(key);
    },
    remove: (key) => remove(fn.cache, key),
  };
}

const LIBRARIES = [
  ['lru-cache 11', () => table(new LRUCache({ max: 5 }))],
  ['lru-cache 10', () => table(new LRUCache10({ max: 5 }))],
  ['Map', () => table(new Map())],
  ['lodash', () => memoized(lodashMemoize, (cache, key) => cache.delete(key))],
  [
    'micro-memoize',
    () =>
      memoized(
        (fn) => microMemoize(fn, { maxSize: 5 }),
        (cache, key) => cache.delete([key]),
      ),
  ],
];

const isCollected = (ref) => collectUntil(() => ref.deref() === undefined);

describe.each(LIBRARIES)('%s', (library, make) => {
  test('observe returns its argument, and does nothing the second time', () => {
    const { cache, read } = make();
    const watched = watch(cache);
    const count = registeredCaches.size;
    expect(observe(cache, { name: 'another' })).toBe(cache);
    read(1, () => 1);
    expect(registeredCaches.size).toBe(count);
    expect(targets.get(cache).metadata.name).toBe('f');
    expect(watched.events()).toHaveLength(2);
  });

  test('unobserve leaves no trace, and the cache can be observed again', () => {
    const { cache, read } = make();
    const shape = () =>
      [cache, cache.cache ?? {}].map((object) =>
        Object.entries(Object.getOwnPropertyDescriptors(object)).filter(
          ([, { value, get }]) => get || typeof value === 'function',
        ),
      );
    const before = shape();
    const watched = watch(cache);
    expect(unobserve(cache)).toBe(cache);
    expect(shape()).toEqual(before);
    read(1, () => 10);
    expect(watched.events()).toEqual(['gone']);
    expect(watch(cache).state().entries).toMatchObject([{ key: 1, value: 10 }]);
  });

  test('it can be recorded', () => {
    const { cache, read } = make();
    const recording = recordTrace(observe(cache, { name: 'recorded' }));
    for (const key of [1, 2, 2]) read(key, () => key);
    expect(stateAt(recording.stop(), 'recorded').entries.map(({ hits }) => hits)).toEqual([1, 0]);
    unobserve(cache);
  });

  test('where a full stack cuts a report short, the snapshot after the gap is of the cache itself', () => {
    const { cache, read } = make();
    const recording = recordTrace(observe(cache, { name: 'c' }));
    for (const key of [1, 1]) read(key, () => 10);
    const add = vi.spyOn(ShadowCache.prototype, 'add').mockImplementation(() => {
      throw new RangeError('Maximum call stack size exceeded');
    });
    onTestFinished(() => add.mockRestore());
    expect(read(2, () => 20)).toBe(20);
    add.mockRestore();
    expect(stateAt(recording.stop(), 'c').entries).toMatchObject([
      { value: 20, hits: 0 },
      { value: 10, hits: 1 },
    ]);
  });

  test('each edit from the panel takes effect, and undo takes it back', () => {
    const { cache, read } = make();
    const { target, state } = watch(cache);
    for (const key of [1, 2, 3, 2]) read(key, () => key * 10);
    const runner = new CommandRunner();
    const watched = { id: 1, getTarget: () => target, recordSnapshot() {}, addHook() {}, removeHook() {} };
    const run = (command) => runner.run(watched, command);
    const contents = () => {
      const entries = target.list().map(({ key, value, hits }) => [key.args?.()[0] ?? key, value, hits]);
      return library === 'lodash' ? entries.sort() : entries;
    };
    run({ type: 'set', key: 1, path: [], text: '11' });
    run({ type: 'add', keyText: '4', text: '44' });
    expect([read(1), read(4)]).toEqual([11, 44]);
    expect(state()).toMatchObject({ hits: 3, misses: 3 });

    const before = [contents(), target.info()];
    const edits = [
      { type: 'delete', keys: [2] },
      { type: 'clear' },
      { type: 'add', keyText: '5', text: '55' },
    ];
    for (const edit of library === 'lodash' ? edits : [...edits, { type: 'move', key: 3 }]) {
      run(edit);
      expect(contents()).not.toEqual(before[0]);
      expect(run({ type: 'undo' }).warning).toBeUndefined();
      expect([contents(), target.info()]).toEqual(before);
    }
    expect(read(2)).toBe(20);
    expect(() => run({ type: 'resize', maxSize: 2 })).toThrow(target.metadata.lacks.resize);
  });

  test('every control that is missing has its sentence', () => {
    const { target } = watch(make().cache);
    const methods = {
      edit: 'write',
      add: 'write',
      delete: 'deleteEntry',
      move: 'promote',
      clear: 'clear',
      resize: 'setMaxSize',
      recompute: 'recompute',
      source: 'fn',
    };
    const missing = Object.keys(methods).filter((feature) => !target[methods[feature]]);
    expect(Object.keys(target.metadata.lacks).sort()).toEqual(['calls', ...missing].sort());
  });

  test('a watcher that throws is counted, and the application never knows', () => {
    const { cache, read } = make();
    const droppedCount = droppedEvents.total;
    const target = targets.get(observe(cache));
    target.probe = { record: () => JSON.parse('broken') };
    expect([read(1, () => 10), read(1)]).toEqual([10, 10]);
    expect(droppedEvents.total - droppedCount).toBe(3);
    target.probe = undefined;
    unobserve(cache);
  });

  test('a key and a value that left are not kept alive', async () => {
    const { cache, read, remove } = make();
    const watched = watch(cache);
    const refs = (() => {
      const [key, value] = [{}, {}];
      read(key, () => value);
      read(key);
      remove(key);
      return [new WeakRef(key), new WeakRef(value)];
    })();
    expect(await Promise.all(refs.map(isCollected))).toEqual([true, true]);
    watched.expectEntries([]);
  });

  test('a dropped cache is not kept alive', async () => {
    expect(await isCollected(new WeakRef(observe(make().cache)))).toBe(true);
  });
});

test.each([[{}], [new Set()], [() => 1], [null], ['text'], [new Proxy(new LRUCache({ max: 1 }), {})]])(
  'an unknown thing gets an error that lists what is supported (%#)',
  (value) => {
    expect(() => observe(value)).toThrow('observe supports Map, lru-cache, quick-lru');
  },
);

test('bad options and a frozen cache are rejected, and nothing is wrapped', () => {
  const map = new Map();
  expect(() => observe(map, 'name')).toThrow('options must be an object');
  expect(() => observe(map, { name: 5 })).toThrow('name must be a string');
  expect(() => observe(map, { maxSize: -1 })).toThrow('maxSize must be');
  expect(() => observe(map, { adapter: {} })).toThrow('adapter must be');
  expect(() => observe(Object.freeze(new Map()))).toThrow('frozen or sealed');
  expect(Reflect.ownKeys(map)).toEqual([]);
});

test('the default name is the place of the call', () => {
  expect(targets.get(observe(new Map())).metadata.name).toMatch(/^observe\.test\.ts:\d+$/);
});

test('our own caches are watched already, and stay so', () => {
  const fn = memoize(String);
  const target = targets.get(fn);
  expect(targets.get(unobserve(observe(fn)))).toBe(target);
});

test.each([
  ['Map', () => new Map()],
  ['lru-cache', () => new LRUCache({ max: 50 })],
])('after a stack overflow, the replay of %s is right again', async (_name, make) => {
  const cache = observe(make());
  const read = (n) => cache.get(n) ?? cache.set(n, n);
  const recorder = startRecorder([targets.get(cache)]);
  const dive = (n) => read(n) && dive(n + 1);
  expect(() => dive(1)).toThrow(RangeError);
  read(-1);
  await settle();
  recorder.stop();
  const replayed = recorder.timeline
    .getLatestState(1)
    .toSnapshot()
    .entries.map(({ key }) => key);
  expect(replayed).toEqual(cache instanceof Map ? [...cache.keys()].reverse() : [...cache.keys()]);
});

test("an adapter's maxSize is checked, and a bad one undoes the attachment", () => {
  let isAttached = true;
  const attachment = { maxSize: 2.5, entries: () => [], size: () => 0, detach: () => (isAttached = false) };
  expect(() => observe({}, { adapter: { library: 'x', attach: () => attachment } })).toThrow('got 2.5');
  expect(isAttached).toBe(false);
});
