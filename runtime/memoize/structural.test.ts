import { isDeepStrictEqual } from 'node:util';
import * as fc from 'fast-check';
import { observable } from 'mobx';
import QuickLRU from 'quick-lru';
import { proxy } from 'valtio/vanilla';
import { proxyMap, proxySet } from 'valtio/vanilla/utils';
import { expect, test } from 'vitest';
import { memoize } from '../index.js';
import { copyContent } from './copy-content.js';
import { bundle, runNode } from './fixtures/run-node.js';
import { TEMPORAL_PAIRS } from './fixtures/temporal-pairs.js';
import { flattenItems } from './flat-key.js';

function sharesEntry(a, b) {
  const f = memoize(() => ({}), { key: 'structural' });
  return f(a) === f(b);
}

function createCycle(...names) {
  const nodes = names.map((name) => ({ name }));
  for (const [index, node] of nodes.entries()) node.next = nodes[(index + 1) % nodes.length];
  return nodes[0];
}

function addSelfReference(collection, add) {
  add(collection);
  return collection;
}

function makeNonEnumerable(name, fields) {
  return Object.defineProperty(fields, name, { enumerable: false });
}

class Point {
  x = 1;
}
const point = new Point();
const symbol = Symbol('s');
const buffer = Uint8Array.of(1, 2, 3, 4).buffer;
const shared = { a: 1 };

test.each([
  ['arrays', [1, [2]], [1, [2]]],
  ['objects in any property order', { a: 1, b: { c: 2, d: 3 } }, { b: { d: 3, c: 2 }, a: 1 }],
  [
    'Maps in any order',
    new Map([
      [{ k: 1 }, 1],
      [{ k: 2 }, 2],
    ]),
    new Map([
      [{ k: 2 }, 2],
      [{ k: 1 }, 1],
    ]),
  ],
  ['Sets in any order', new Set([1, [2], [3]]), new Set([[3], [2], 1])],
  ['Dates', new Date(5), new Date(5)],
  ['invalid Dates', new Date(Number.NaN), new Date(Number.NaN)],
  ['RegExps', /a/gi, /a/gi],
  ['views of equal bytes', new Uint8Array(buffer, 1, 2), Uint8Array.of(2, 3)],
  ['buffers', buffer, buffer.slice(0)],
  ['shared buffers', new SharedArrayBuffer(2), new SharedArrayBuffer(2)],
  ['objects with no prototype', Object.create(null), Object.create(null)],
  ['URLs', new URL('https://example.com/a'), new URL('https://example.com/a')],
  ['search parameters', new URLSearchParams('a=1'), new URLSearchParams({ a: 1 })],
  ['Headers', new Headers({ a: '1', b: '2' }), new Headers({ B: '2', A: '1' })],
  ['long lists', ...[0, 1].map(() => Array.from({ length: 600 }, (_, index) => index))],
  ['Buffers', Buffer.from('ab'), Buffer.from('ab')],
  ['DataViews', new DataView(buffer, 2), new DataView(buffer.slice(2))],
  ['cycles', createCycle('a', 'b'), createCycle('a', 'b')],
  ['Sets that hold themselves', ...[0, 1].map(() => addSelfReference(new Set([1]), (set) => set.add(set)))],
  ['one object twice, and two equal ones', [shared, shared], [{ a: 1 }, { a: 1 }]],
  ['the same instance and symbol', { point, [symbol]: symbol }, { point, [symbol]: symbol }],
  ['own __proto__ properties', JSON.parse('{"__proto__":[1]}'), JSON.parse('{"__proto__":[1]}')],
])('%s are one entry, and are copied completely', (_, a, b) => {
  expect(sharesEntry(a, b)).toBe(true);
  expect(copyContent(a)).not.toBe(a);
  expect(sharesEntry(copyContent(a), b)).toBe(true);
});

test.each([
  ['/a/ and /b/', /a/, /b/],
  ['/a/ and /a/i', /a/, /a/i],
  ['null and NaN', [null], [Number.NaN]],
  ['0 and -0', [0], [-0]],
  ["[1] and ['1']", [1], ['1']],
  ['[1] and [1n]', [1], [1n]],
  ['a Uint8Array and an Int8Array', Uint8Array.of(1), Int8Array.of(1)],
  ['two views of one buffer', new Uint8Array(buffer, 0, 2), new Uint8Array(buffer, 2, 2)],
  ['a hole and undefined', new Array(1), [undefined]],
  ['an absent property and undefined', {}, { a: undefined }],
  ['an array and one with an extra property', [1], Object.assign([1], { index: 0 })],
  ['an array and one with a symbol', [1], Object.assign([1], { [symbol]: 0 })],
  ['non-enumerable properties', ...[1, 2].map((value) => Object.defineProperty({}, 'a', { value }))],
  ['values after a non-enumerable property', ...[1, 2].map((c) => makeNonEnumerable('b', { a: 0, b: 0, c }))],
  ['values under a symbol', { [symbol]: 1 }, { [symbol]: 2 }],
  ['swapped values', { a: 1, b: 2 }, { a: 2, b: 1 }],
  ['instances of a class that is only named Date', ...[0, 1].map(() => new ({ Date: class {} }).Date())],
  ['an array and an object', [], {}],
  ['a Set and a Map', new Set([[1, 2]]), new Map([[1, 2]])],
  ['Sets of one and two equal objects', new Set([{}]), new Set([{}, {}])],
  ['a Date and its text', [new Date(0)], [new Date(0).toJSON()]],
  ['text that looks like structure', ['a","b'], ['a', 'b']],
  ['cycles of different lengths', createCycle('a', 'a'), createCycle('a', 'a', 'a')],
  ['cycles of different content', createCycle('a', 'b'), createCycle('a', 'c')],
  ['two instances', new Point(), new Point()],
  ['two instances of a subclass of Map', ...[0, 1].map(() => new (class extends Map {})())],
  ['objects with different prototypes', Object.create({ a: 1 }), Object.create({ a: 2 })],
  ['two functions', () => 1, () => 1],
  ['two symbols', { [Symbol('s')]: 1 }, { [Symbol('s')]: 1 }],
  ['two URLs', new URL('https://example.com/a'), new URL('https://example.com/b')],
])('%s never share an entry', (_, a, b) => {
  expect(sharesEntry(a, b)).toBe(false);
});

test.each(['a', 'b', 'c'])(
  'a non-enumerable property %s counts as any other, and a getter runs once',
  (name) => {
    let reads = 0;
    const counted = (fields) => Object.defineProperty(fields, 'c', { get: () => ++reads && 3 });
    expect(sharesEntry({ a: 1, b: 2, c: 3 }, makeNonEnumerable(name, counted({ a: 1, b: 2, c: 0 })))).toBe(
      true,
    );
    expect(reads).toBe(1);
  },
);

test('a property added to Object.prototype is not part of a key', () => {
  const f = memoize(() => ({}), { key: 'structural' });
  const before = f({ a: 1 });
  Object.prototype.gained = 1;
  let after = [];
  try {
    after = [f({ a: 1 }), f({ a: 1, gained: 1 })];
  } finally {
    delete Object.prototype.gained;
  }
  expect(after.map((result) => result === before)).toEqual([true, false]);
});

test('a host class whose name ends in Buffer compares by identity', ({ onTestFinished }) => {
  globalThis.AudioBuffer = class AudioBuffer {};
  onTestFinished(() => Reflect.deleteProperty(globalThis, 'AudioBuffer'));
  expect(sharesEntry(new AudioBuffer(), new AudioBuffer())).toBe(false);
});

test.each(TEMPORAL_PAIRS)('Temporal.%s compares by content: %j and %j', (type, first, second) => {
  const create = (source) => ({ time: Temporal[type].from(source) });
  expect([sharesEntry(create(first), create(first)), sharesEntry(create(first), create(second))]).toEqual([
    true,
    false,
  ]);
  expect(sharesEntry(copyContent(create(second)), create(second))).toBe(true);
});

test('Temporal values with equal ISO 8601 text but different instants do not share an entry', () => {
  // Niue's UTC offset changed by 20 seconds, so this wall-clock time occurred twice.
  const [earlier, later] = ['-11:19:40', '-11:20:00'].map((offset) =>
    Temporal.ZonedDateTime.from(`1952-10-15T23:59:59${offset}[Pacific/Niue]`),
  );
  expect([`${earlier}` === `${later}`, sharesEntry(earlier, later)]).toEqual([true, false]);
});

test('structural keys work in an engine without Temporal', () => {
  const program = bundle(`
    import { memoize } from 'lru-lens';
    const f = memoize(() => 1, { key: 'structural' });
    for (const time of [1, 1]) f(new Date(time), new Map(), globalThis);
    console.log(f.cacheInfo().hits);`);
  expect(runNode(`delete globalThis.Temporal;\n${program}`)).toMatchObject({ stdout: '1\n', stderr: '' });
});

const setValue = (map) => map.set('a', 2);
const addMember = (set) => set.add(2);
const setElement = (array) => Reflect.set(array, 0, 2);
const instantiateSubclass = (Base, ...args) => new (class extends Base {})(...args);

test.each([
  ['a MobX Map', () => observable.map({ a: 1 }), setValue],
  ['an object in a MobX Map', () => observable.map({ a: { b: 1 } }), (map) => map.get('a').b++],
  ['a MobX Set', () => observable.set([1]), addMember],
  ['a MobX array', () => observable([1]), setElement],
  ['a MobX object', () => observable({ a: 1 }), (object) => object.a++],
  ['a Map in a MobX object', () => observable({ map: new Map() }), ({ map }) => setValue(map)],
  ['a Valtio Map', () => proxyMap([['a', 1]]), setValue],
  ['a Valtio Set', () => proxySet([1]), addMember],
  ['a Valtio array', () => proxy([1]), setElement],
  ['a QuickLRU', () => new QuickLRU({ maxSize: 2 }), setValue],
  ['a Map subclass', () => instantiateSubclass(Map, [['a', 1]]), setValue],
  ['a Set subclass', () => instantiateSubclass(Set), addMember],
  ['an Array subclass', () => instantiateSubclass(Array, 1, 1), setElement],
  ['a typed array subclass', () => instantiateSubclass(Uint8Array, 1), setElement],
  ['a Date subclass', () => instantiateSubclass(Date, 1), (date) => date.setTime(2)],
  [
    'a URL subclass',
    () => instantiateSubclass(URL, 'https://example.com'),
    (url) => url.searchParams.set('a', '1'),
  ],
])('%s hits until it is mutated', (_, create, mutate) => {
  for (const wrap of [(value) => value, (value) => ({ nested: [value] })]) {
    let callCount = 0;
    const f = memoize(() => ++callCount, { key: 'structural' });
    const value = create();
    const results = [f(wrap(value)), f(wrap(value))];
    mutate(value);
    expect([...results, f(wrap(value)), f(wrap(value))]).toEqual([1, 1, 2, 2]);
  }
});

test.each([Map, Set, Date])(
  'a Proxy that hides the content of a %o subclass compares by identity',
  (Base) => {
    const [a, b] = [0, 1].map(() => new Proxy(instantiateSubclass(Base), {}));
    expect([sharesEntry(a, a), sharesEntry(a, b)]).toEqual([true, false]);
  },
);

test('a call preserves the legacy RegExp statics', () => {
  const f = memoize(() => 1, { key: 'structural', checkMutation: true });
  const args = [new Date(0), new Map(), new URL('https://example.com'), Int32Array.of(1), new Point(), /a/];
  /(b)c/.test('abcd');
  f(...args);
  f(...args);
  expect([RegExp.$1, RegExp.lastMatch, RegExp.input]).toEqual(['b', 'bc', 'abcd']);
});

test('a hash alone never decides equality', () => {
  const seen = new Map();
  for (let n = 1; ; n++) {
    const word = (Math.imul(n, 0x9e3779b1) >>> 0).toString(36) + n;
    const hash = flattenItems([[word]], []);
    if (seen.has(hash)) return expect(sharesEntry([seen.get(hash)], [word])).toBe(false);
    seen.set(hash, word);
  }
});

test('changing an argument, during the call or after, does not corrupt its entry', () => {
  const f = memoize((list) => list.push(0), { key: 'structural' });
  const list = [{ n: 1 }];
  f(list);
  list[0].n = 2;
  f.cacheExport()[0].args[0].pop();
  expect(f.cacheExport()).toEqual([{ args: [[{ n: 1 }]], value: 2, hits: 0 }]);
  expect([f.cachePeek([{ n: 1 }]), f.cachePeek(list)]).toEqual([2, undefined]);
});

test('the function gets the arguments themselves', () => {
  const list = [];
  expect(memoize((arg) => arg, { key: 'structural' })(list)).toBe(list);
});

test('deep nesting, heavy sharing and dense cycles all finish', () => {
  const nest = (levels, wrap) => Array.from({ length: levels }).reduce(wrap, 0);
  const clique = () => {
    const nodes = Array.from({ length: 40 }, (_, id) => ({ id, others: new Set() }));
    for (const node of nodes) for (const other of nodes) node.others.add(other);
    return nodes;
  };
  for (const make of [
    () => nest(20_000, (inner) => [inner]),
    () => nest(200, (inner) => [inner, inner]),
    clique,
  ]) {
    expect(sharesEntry(make(), make())).toBe(true);
  }
});

test("two values share an entry exactly when Node's deep equality holds", async () => {
  // Few distinct leaves, so that a fair part of the pairs are equal or nearly so.
  const leaf = fc.oneof(
    fc.constantFrom(0, -0, 1, '1', 1n, null, Number.NaN, undefined, '', ',', '#1', symbol),
    fc.nat(1).map((time) => new Date(time)),
    fc.constantFrom('a', 'b').map((source) => new RegExp(source)),
    fc.tuple(fc.constantFrom(Uint8Array, Int8Array), fc.nat(1)).map(([Type, byte]) => Type.of(byte)),
  );
  const { value } = fc.letrec((tie) => {
    const list = fc.array(tie('value'), { maxLength: 2 });
    const pairs = (key) => fc.array(fc.tuple(key, tie('value')), { maxLength: 2 });
    const containers = [
      list,
      list.map((items) => new Set(items)),
      pairs(tie('value')).map((items) => new Map(items)),
    ];
    return {
      value: fc.oneof(
        { maxDepth: 3 },
        leaf,
        ...containers,
        pairs(fc.constantFrom('a', 'b')).map(Object.fromEntries),
      ),
    };
  });
  /** A copy in reverse order, with its `nth` part replaced. */
  const vary = (root, nth, replacement) => {
    const copy = (part) => {
      if (nth-- === 0) return replacement;
      if (Array.isArray(part)) return part.map(copy);
      if (part instanceof Set) return new Set([...part].reverse().map(copy));
      if (part instanceof Map) return new Map([...part].reverse().map((pair) => pair.map(copy)));
      if (part?.constructor !== Object) return typeof part === 'object' ? structuredClone(part) : part;
      return Object.fromEntries(
        Object.entries(part)
          .reverse()
          .map(([key, field]) => [key, copy(field)]),
      );
    };
    return copy(root);
  };
  const outcomes = { true: 0, false: 0 };
  const property = fc.property(value, fc.nat(8), value, (a, nth, replacement) => {
    const b = vary(a, nth, replacement);
    const equal = isDeepStrictEqual(a, b);
    outcomes[equal]++;
    expect(sharesEntry(a, b)).toBe(equal);
    expect(isDeepStrictEqual(copyContent(a), a)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 3000 });
  expect(Math.min(outcomes.true, outcomes.false)).toBeGreaterThan(500);
});

test('graphs with cycles share an entry with their clones, and with nothing that is not deep-equal', async () => {
  const graph = fc.array(fc.tuple(fc.nat(1), fc.array(fc.nat(2), { maxLength: 2 })), {
    minLength: 3,
    maxLength: 3,
  });
  const build = (specs) => {
    const nodes = specs.map(([tag]) => ({ tag }));
    for (const [index, node] of nodes.entries()) node.to = specs[index][1].map((other) => nodes[other]);
    return nodes[0];
  };
  const unfold = ({ tag, to }, depth) => [tag, depth && to.map((node) => unfold(node, depth - 1))];
  const property = fc.property(graph, graph, fc.nat(2), (specs, others, changed) => {
    const [a, b] = [build(specs), build(specs.with(changed, others[changed]))];
    expect(sharesEntry(a, structuredClone(a))).toBe(true);
    if (sharesEntry(a, b)) expect(unfold(a, 6)).toEqual(unfold(b, 6));
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
