import { describe, expect, test } from 'vitest';
import { observe } from '../../adapters/index.js';
import { LruCache, memoize } from '../../index.js';
import { FROM_PANEL, ORIGIN_BITS } from '../../protocol/event-codes.js';
import { createCommandDriver } from './fixtures/command-driver.js';

function createCacheWith(...values) {
  const cache = new LruCache({ name: 'c', maxSize: 3 });
  for (const [key, value] of values.entries()) cache.set(key, value);
  return { cache, ...createCommandDriver(cache) };
}

describe('set', () => {
  test('the next call returns the edit, and the entry keeps its place and is marked', () => {
    const square = memoize((n) => n * n);
    for (const n of [2, 2, 3]) square(n);
    const { set, replayed } = createCommandDriver(square);
    expect(set(2, '5n').undo).toMatch(/^edit of .*\(2\)$/);
    const entry = replayed().entries[1];
    expect([entry.key, entry.value, entry.hits, entry.flags & ORIGIN_BITS]).toEqual([2, '5n', 1, FROM_PANEL]);
    expect(square(2)).toBe(5n);
  });

  test('one nested field changes while the rest keeps its identity', () => {
    const [owner, tag] = [{ id: 1 }, Symbol('tag')];
    const value = { list: [0, { n: 1 }], map: new Map([[owner, 'a']]), set: new Set([{ n: 1 }]), [tag]: 1 };
    const { list, map } = value;
    const { cache, set, pathTo, replayed } = createCacheWith(value);
    set(0, '2', pathTo(0, 'list', '1', 'n'));
    set(0, '"b"', pathTo(0, 'map', '{id: 1} =>'));
    set(0, '3', pathTo(0, 'set', '0', 'n'));
    set(0, '4', pathTo(0, '[Symbol(tag)]'));
    expect(cache.peek(0)).toBe(value);
    expect(value.list).toBe(list);
    expect([list[1].n, map.get(owner), [...value.set][0].n, value[tag]]).toEqual([2, 'b', 3, 4]);
    expect(replayed().entries[0].value).toContain('[0, {n: 2}]');
  });

  test.each([
    ['This object is frozen', Object.freeze({ 0: 1 }), '2'],
    [
      'This property is an accessor',
      Object.defineProperty({}, 0, { get: () => 1, set: () => expect.fail() }),
      '2',
    ],
    ['The object rejected the assignment', new Proxy({ 0: 1 }, { set: () => false }), '2'],
    ['300 does not fit in this Uint8Array', Uint8Array.of(1), '300'],
    ['This Uint8Array holds only numbers', Uint8Array.of(1), '"2"'],
    ['"tru" is not a literal', [1], 'tru'],
  ])('it is rejected and changes nothing: %s', (message, value, text) => {
    const { set, pathTo, target } = createCacheWith(value);
    expect(() => set(0, text, pathTo(0, '0'))).toThrow(message);
    expect([value[0], target.list()[0].flags]).toEqual([1, 0]);
  });

  test('a path reaches no prototype, and no deleted member', () => {
    const map = new Map(Object.entries({ a: 1, b: 2 }));
    const { set, pathTo } = createCacheWith({}, map);
    expect(() => set(0, '1', ['.__proto__', '.valueOf'])).toThrow('no longer exists in the value');
    const path = pathTo(1, '"a" =>');
    map.delete('a');
    expect(() => set(1, '9', path)).toThrow('no longer exists in the value');
    expect([...map]).toEqual([['b', 2]]);
  });

  test('an entry evicted meanwhile is not brought back', () => {
    const { cache, set } = createCacheWith('a', 'b', 'c', 'd');
    expect(() => set(0, '1')).toThrow('0 is no longer in the cache.');
    expect([...cache.keys()]).toEqual([3, 2, 1]);
  });

  test('callers of an async function still get a promise, after an undo too', async () => {
    const load = memoize(async (id) => ({ id }));
    const { set, run } = createCommandDriver(load);
    await load(1);
    set(1, '2', ['.id']);
    await expect(load(1)).resolves.toEqual({ id: 2 });
    run('undo');
    await expect(load(1)).resolves.toEqual({ id: 1 });
  });
});

describe('add', () => {
  test('the arguments are parsed as a call, under any kind of key', () => {
    for (const key of ['structural', (point, unit) => point.x + unit]) {
      const area = memoize(() => 'computed', { key });
      createCommandDriver(area).run('add', { keyText: '{x: 1}, "m"', text: '"added"' });
      expect(area({ x: 1 }, 'm')).toBe('added');
    }
  });

  test('a key that is cached, or that no call could have, is rejected', () => {
    const { cache, run } = createCacheWith('a');
    expect(() => run('add', { keyText: '-0', text: '1' })).toThrow('0 is in the cache already');
    expect(() => run('add', { keyText: '{}', text: '1' })).toThrow('compares object keys by identity');
    cache.resize(0);
    expect(() => run('add', { keyText: '1', text: '1' })).toThrow('maxSize of 0');
  });

  test('onEvict runs once the edit is done, and what it throws is a warning', () => {
    const onEvict = (key) => {
      throw new Error(`lost ${key} for ${[...cache.keys()]}`);
    };
    const cache = new LruCache({ maxSize: 1, onEvict }).set(1, 1);
    const { warning, undo } = createCommandDriver(cache).run('add', { keyText: '2', text: '2' });
    expect([warning, undo]).toEqual([expect.stringContaining('Error: lost 1 for 2'), 'addition of 2']);
  });
});

test('a pinned entry can be edited and the edit undone, but it cannot be deleted or moved', () => {
  const fib = memoize((n) => fib(n - 1) + fib(n - 2), { initial: [0, 1].map((n) => [[n], n]) });
  const { set, run, target } = createCommandDriver(fib);
  set(1, '10');
  expect(fib(3)).toBe(20);
  run('undo');
  expect([fib(1), target.list().filter((entry) => entry.flags & FROM_PANEL)]).toEqual([1, []]);
  expect(() => run('delete', { keys: [1] })).toThrow('pinned');
  expect(() => run('move', { key: 1 })).toThrow('pinned');
  expect(run('delete', { keys: [1, 2, 3, 4] }).undo).toBe('deletion of 2 entries');
});

test('a large collection is inspected a page at a time', () => {
  const numbers = Array.from({ length: 100_050 }, (_, index) => index);
  const { run } = createCacheWith(numbers, new Map(numbers.map((n) => [n, n])), 'x'.repeat(10_005_000));
  for (const key of [0, 1, 2]) {
    const { size, members } = run('inspect', { key, path: [], from: 100_000 });
    expect([size, members.length]).toEqual([100_050, 50]);
    expect(members[0].preview).toBe(key < 2 ? '100000' : `"${'x'.repeat(100)}"`);
  }
});

test('the text to edit is the complete value, where the preview is truncated', () => {
  const { run } = createCacheWith('x'.repeat(5000));
  expect(run('text', { key: 0, path: [] })).toEqual({ text: `"${'x'.repeat(5000)}"` });
});

describe('recompute', () => {
  test('it reports whether the result differs, and stores it only when asked', () => {
    let rate = 2;
    const price = memoize((n) => ({ total: n * rate.valueOf() }));
    const first = price(5);
    const { run } = createCommandDriver(price);
    expect(run('recompute', { key: 5 }).outcome).toBe('same');
    rate = 3;
    expect(run('recompute', { key: 5 })).toEqual({ outcome: 'different', preview: '{total: 15}' });
    expect(price(5)).toBe(first);
    run('adopt', { key: 5 });
    expect(price(5)).toEqual({ total: 15 });
    rate = undefined;
    expect(run('recompute', { key: 5 })).toEqual({
      outcome: 'threw',
      preview: expect.stringMatching(/^TypeError/),
    });
    expect(() => run('adopt', { key: 5 })).toThrow('no result');
  });

  test('an async result is pending, then compared', async () => {
    let version = 0;
    const load = memoize(async (_id) => ++version);
    const { run } = createCommandDriver(load);
    await load(1);
    expect(run('recompute', { key: 1 }).outcome).toBe('pending');
    await expect.poll(() => run('recomputed', { key: 1 })).toEqual({ outcome: 'different', preview: '2' });
  });
});

test("an unsupported feature is rejected with the cache's own message", () => {
  const { run, target } = createCommandDriver(observe(new Map(), { name: 'table' }));
  expect(() => run('resize', { maxSize: 1 })).toThrow(target.metadata.lacks.resize);
});

test.each([
  ['constructor', {}, 'does not know this command'],
  ['set', { key: 0, path: 'a', text: '1' }, 'no valid "path"'],
  ['delete', { keys: [{}] }, 'no valid "keys"'],
  ['resize', { maxSize: 2.5 }, 'no valid "maxSize"'],
  ['breakpoints', { breakpoints: [{ on: 'hit' }] }, 'no valid "breakpoints"'],
])('a malformed %s command is rejected', (type, fields, message) => {
  expect(() => createCacheWith('a').run(type, fields)).toThrow(message);
});
