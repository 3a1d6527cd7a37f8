import { inspect } from 'node:util';
import { expect, test, vi } from 'vitest';
import { ValueSnapshot } from './value-snapshot.js';

const describeValue = (value) => inspect(value, { depth: null, showHidden: true });

class Point {
  x = 1;
  get double() {
    throw new Error('A getter ran');
  }
}

function createCycle() {
  const node = { children: [] };
  node.children.push({ parent: node });
  return node;
}

test.each([
  ['a changed and an added property', { a: 1 }, (value) => Object.assign(value, { a: 2, b: 3 })],
  ['the order of properties', { a: 1, b: 2 }, (value) => delete value.a && Object.assign(value, { a: 1 })],
  ['a symbol property', {}, (value) => Reflect.set(value, Symbol.iterator, 1)],
  ['a class instance', new Point(), (value) => value.x++],
  ['a prototype', new Point(), (value) => Object.setPrototypeOf(value, null)],
  ['a longer array', [1], (value) => value.push(2, 3)],
  ['a shorter array', Object.assign([1, 2, 3], { total: 6 }), (value) => value.splice(0, 2)],
  ['a hole', Array(3), (value) => value.fill(0)],
  [
    'the order of a Map',
    new Map(Object.entries({ a: 1, b: 2 })),
    (map) => map.delete('a') && map.set('a', 1),
  ],
  ['a key of a Map', new Map([[{ id: 1 }, 1]]), (map) => map.keys().next().value.id++],
  ['a member of a Set', new Set([[1]]), (set) => set.add(set.values().next().value.pop())],
  ['a typed array', new Float64Array([1, 2, 3]).subarray(1), (value) => value.reverse()],
  ['a Buffer', Buffer.from('ab'), (value) => value.fill(0)],
  ['a DataView', new DataView(new ArrayBuffer(2)), (value) => value.setInt8(1, 7)],
  ['an ArrayBuffer', new ArrayBuffer(2), (value) => new Uint8Array(value).fill(1)],
  ['a Date', new Date(0), (value) => value.setFullYear(2000)],
  ['a RegExp', /a/g, (value) => value.exec('a')],
  ['an error', new Error('a', { cause: [] }), (value) => value.cause.push(1)],
  ['a cycle', createCycle(), (value) => value.children[0].parent.children.pop()],
  ['a part of a frozen object', Object.freeze({ list: [] }), (value) => value.list.push(1)],
])('it restores %s', (_, value, modify) => {
  const before = describeValue(value);
  const snapshot = new ValueSnapshot();
  expect(snapshot.add([{ nested: [value] }])).toBeUndefined();
  modify(value);
  expect(describeValue(value)).not.toBe(before);
  expect([snapshot.restore(), describeValue(value)]).toEqual([true, before]);
});

class Counter {
  #count = 0;
  increment() {
    return this.#count++;
  }
}

class CountingMap extends Map {
  #count = 0;
  increment() {
    return this.#count++;
  }
}

const trap = vi.fn();

test.each(
  [
    ['a Proxy', new Proxy({}, new Proxy({}, { get: trap }))],
    ['its own getter or setter', Object.defineProperty([], 0, { get: trap })],
    ['a function', () => {}],
    ['Counter, which has private state', new Counter()],
    ['CountingMap, which has private state', new CountingMap()],
    ['WeakMap', new WeakMap()],
    ['URL', new URL('https://app.test/')],
    ['Generator', (function* () {})()],
    ['shared memory', new Int32Array(new SharedArrayBuffer(4))],
    ['more than 100,000 objects', Array.from({ length: 100_000 }, () => ({}))],
    ['more than 1,000,000 members', Array(1_000_001)],
    ['more than 64,000,000 bytes', new Uint8Array(64_000_001)],
  ].map(([obstacle, value]) => [obstacle, () => value]),
)('it names %s, runs no application code, and copies nothing', (obstacle, getValue) => {
  const holder = { count: 0, value: getValue() };
  const snapshot = new ValueSnapshot();
  expect(snapshot.add([holder])).toContain(obstacle);
  holder.count++;
  snapshot.restore();
  expect([holder.count, trap.mock.calls]).toEqual([1, []]);
});

test('an immutable built-in object needs no copy', () => {
  expect(
    new ValueSnapshot().add([new Intl.NumberFormat(), new Blob(['a']), new Intl.Locale('en')]),
  ).toBeUndefined();
});

test.each([
  ['a frozen object', { a: 1 }, Object.freeze],
  ['a transferred buffer', new ArrayBuffer(1), (buffer) => buffer.transfer()],
])('it reports that it cannot restore %s', (_, value, modify) => {
  const snapshot = new ValueSnapshot();
  snapshot.add([value]);
  modify(value);
  expect(snapshot.restore()).toBe(false);
});
