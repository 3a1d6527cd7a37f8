import { runInNewContext } from 'node:vm';
import { describe, expect, test, vi } from 'vitest';
import { memoize } from '../index.js';
import { CALL, FROM_COMPUTATION, FROM_PANEL, PENDING, RESOLVED } from '../protocol/event-codes.js';
import { bundle, runNode } from './fixtures/run-node.js';
import { watch } from './fixtures/watch.js';

/** A function whose promises the test settles. */
function createManualLoader(options) {
  const runs = [];
  const f = memoize(() => new Promise((resolve, reject) => runs.push({ resolve, reject })), options);
  return { f, runs, ...watch(f) };
}

test('concurrent calls share one promise, which is pending and then has its value', async () => {
  const { f, runs, events, target } = createManualLoader();
  const promise = f(1);
  expect(f(1)).toBe(promise);
  expect(target.list()[0].flags).toBe(PENDING);
  runs[0].resolve('done');
  expect([await promise, f(1) === promise, runs.length]).toEqual(['done', true, 1]);
  expect(events.slice(1, 5)).toMatchObject([
    { kind: 'put', flags: FROM_COMPUTATION | PENDING },
    { kind: 'return', flags: CALL | PENDING },
    { kind: 'hit' },
    { kind: 'settle', value: 'done' },
  ]);
  expect(target.list()[0]).toMatchObject({ flags: RESOLVED, value: 'done' });
});

test.each([
  ['promise', (error) => Promise.reject(error)],
  ['promise of another realm', (error) => runInNewContext('Promise').reject(error)],
  ['promise with methods of its own', (error) => Object.assign(Promise.reject(error), { abort() {} })],
  // biome-ignore lint/suspicious/noThenProperty: a thenable is the subject.
  ['thenable', (error) => ({ then: (_, reject) => reject(error) })],
])('a rejected %s is not served to the retry', async (_, reject) => {
  let runs = 0;
  const f = memoize(() => (runs++ ? Promise.resolve('second') : reject(new Error('first'))));
  const { events } = watch(f);
  const retrying = async () => {
    try {
      return await f();
    } catch {
      return f();
    }
  };
  expect(await retrying()).toBe('second');
  expect(events[3]).toMatchObject({ kind: 'delete', flags: PENDING });
});

test('a retry from the very first handler runs the function again', async () => {
  let runs = 0;
  const f = memoize(async () => (runs++ ? 'second' : Promise.reject(new Error('first'))));
  expect(await f().catch(() => f())).toBe('second');
});

test('a promise with members of its own keeps them', async () => {
  class Request extends Promise {
    #isAborted = false;
    get isAborted() {
      return this.#isAborted;
    }
    abort() {
      this.#isAborted = true;
    }
  }
  const original = Object.assign(Request.resolve('body'), { url: '/users' });
  const load = memoize(() => original);
  const request = load();
  request.abort();
  request.tag = 1;
  expect([request.url, request.isAborted, original.tag, await request]).toEqual(['/users', true, 1, 'body']);
  expect([request instanceof Request, load() === request]).toEqual([true, true]);
});

test('a frozen thenable can be awaited', async () => {
  // biome-ignore lint/suspicious/noThenProperty: a thenable is the subject.
  expect(await memoize(() => Object.freeze({ then: (resolve) => resolve(1) }))()).toBe(1);
});

const removals = {
  cleared: (f) => f.cacheClear(),
  deleted: (f) => f.cacheDelete(1),
  evicted: (f) => f(2),
  replaced: (f) => f.cachePut('put', 1),
  refreshed: (f) => f.cacheRefresh(1),
  'cleared and called again': (f) => f.cacheClear() ?? f(1),
};
test.each(
  Object.keys(removals).flatMap((removal) => [
    [removal, 'resolve'],
    [removal, 'reject'],
  ]),
)('a promise whose entry was %s changes nothing by %s', async (removal, settle) => {
  const { f, runs, events, target } = createManualLoader({ maxSize: 1 });
  const late = f(1);
  removals[removal](f);
  const [before, { length }] = [target.list(), events];
  runs[0][settle]('late');
  expect(await late.catch((reason) => reason)).toBe('late');
  expect(target.list()).toEqual(before);
  expect(events.slice(length)).toMatchObject([{ kind: 'finish', value: 'late' }]);
});

describe('a refresh that is rejected', () => {
  async function withGoodEntry(options) {
    const loader = createManualLoader(options);
    const first = loader.f(1);
    loader.runs[0].resolve('good');
    await first;
    return loader;
  }

  test('leaves the good entry, with its hits and its time', async () => {
    const { f, runs, target } = await withGoodEntry({ ttl: 60_000 });
    f(1);
    const before = target.list();
    vi.spyOn(Date, 'now')
      .mockReturnValueOnce(Date.now() + 5)
      .mockReturnValueOnce(Date.now() + 5);
    const refresh = f.cacheRefresh(1);
    vi.restoreAllMocks();
    expect(f.cachePeek(1)).toBe(refresh);
    runs[1].reject(new Error('down'));
    await expect(refresh).rejects.toThrow('down');
    expect(target.list()).toEqual(before);
    expect([await f(1), runs.length]).toEqual(['good', 2]);
  });

  test.each([[[1, 2]], [[2, 1]]])('and another beside it, in the order %j, leave it too', async (order) => {
    const { f, runs } = await withGoodEntry();
    const refreshes = [f.cacheRefresh(1), f.cacheRefresh(1)];
    for (const run of order) runs[run].reject(new Error('down'));
    await Promise.allSettled(refreshes);
    expect(await f.cachePeek(1)).toBe('good');
  });

  test('does not bring back an entry that was deleted meanwhile, under any key', async () => {
    const { f, runs } = await withGoodEntry();
    const refresh = f.cacheRefresh(1);
    f.cacheDelete(1);
    const other = f(2);
    for (const run of runs.slice(1)) run.reject(new Error('down'));
    await Promise.allSettled([refresh, other]);
    expect(f.cacheInfo().size).toBe(0);
  });
});

test('an edit, an addition, a put and an undo all give callers a promise', async () => {
  const { f, runs, target } = createManualLoader();
  const first = f(1);
  runs[0].resolve('computed');
  await first;
  const before = target.list();
  target.write(1, 'edited');
  target.write(2, 'added');
  f.cachePut('put', 3);
  expect(target.list()[2]).toMatchObject({ value: 'edited', flags: FROM_PANEL | RESOLVED });
  for (const [index, value] of ['edited', 'added', 'put'].entries())
    await expect(f(index + 1)).resolves.toBe(value);
  target.restore(before, target.info());
  await expect(f(1)).resolves.toBe('computed');
});

test('an undo brings a pending promise back, unless it was rejected meanwhile', async () => {
  const { f, runs, target } = createManualLoader();
  const promises = [f(1), f(2)];
  const before = target.list();
  target.clear();
  runs[1].reject(new Error('no'));
  await expect(promises[1]).rejects.toThrow();
  target.restore(before, target.info());
  runs[0].resolve('yes');
  await promises[0];
  expect(target.list()).toMatchObject([{ key: 1, value: 'yes', flags: RESOLVED }]);
});

test('the initial values of an async function are promises', async () => {
  const f = memoize(async (n) => n, { initial: [[[0], 'base']] });
  await expect(f(0)).resolves.toBe('base');
});

test('a call after an await is a root, never the child of a guess', async () => {
  const f = memoize(async (n) => n > 0 && [f(-n), await 0, f(n - 1)]);
  const { events } = watch(f);
  await f(1);
  const misses = events.filter(({ kind }) => kind === 'miss');
  expect(misses.map(({ args, amount }) => [args[0], amount])).toEqual([
    [1, 0],
    [-1, 1],
    [0, 0],
  ]);
});

test('a rejection is unhandled exactly when no caller handles it', () => {
  const { stdout } = runNode(
    bundle(`
      import { memoize } from 'lru-lens';
      process.on('unhandledRejection', (reason) => console.log(reason));
      for (const checkMutation of [false, true]) {
        const f = memoize(async (reason) => { throw reason; }, { checkMutation });
        f('ignored');
        f('ignored');
        f('handled').catch(() => {});
        const put = Promise.reject('put');
        put.catch(() => {});
        f.cachePut(put, 1);
      }
    `),
  );
  expect(stdout).toBe('ignored\nignored\n');
});

test('so is that of a promise with properties, a subclass, a thenable, and a hit on a cachePut promise', () => {
  const { stdout, stderr } = runNode(
    bundle(`
      import { memoize } from 'lru-lens';
      process.on('unhandledRejection', (reason) => console.log(reason));
      class Task extends Promise {}
      const factories = {
        properties(reason) {
          const promise = Promise.reject(reason);
          return Object.assign(promise, { abort() {}, json: () => promise.then(JSON.parse) });
        },
        subclass: (reason) => Task.reject(reason),
        thenable: (reason) => ({ then: (_, reject) => void reject(reason) }),
      };
      for (const [kind, create] of Object.entries(factories)) {
        const load = memoize(create);
        load(kind).abort?.();
        load('handled by then').then(undefined, () => {});
        load('handled by catch').catch?.(() => {}) ?? load('handled by catch').then(undefined, () => {});
        try { await load('awaited'); } catch {}
      }
      memoize(factories.properties)('handled through a method').json().catch(() => {});
      const load = memoize(async () => {});
      load.cachePut(Promise.reject('cachePut'), 1);
      load.cachePut(Promise.reject('handled hit'), 2);
      load(1);
      load(2).catch(() => {});
    `),
  );
  expect(`${stdout}${stderr}`.trim().split('\n').sort()).toEqual([
    'cachePut',
    'properties',
    'subclass',
    'thenable',
  ]);
});
