import { describe, expect, test } from 'vitest';
import { memoize } from '../../index.js';
import * as Code from '../../protocol/event-codes.js';
import { createFib, createScriptedTimeline, recordTimeline } from '../calls/fixtures/histories.js';
import { isExpected } from './comparison.js';
import {
  buildKeyTable,
  compareValues,
  findLargestSlice,
  findLinks,
  getDefaultAxes,
  KeyGrid,
  KeyMap,
  parseExpectedKeys,
  parseExpectedValues,
} from './index.js';

const buildKeyMap = (cache, run) => new KeyMap(recordTimeline([cache].flat(), run), 1).update();
const getKeys = (cells) => [...cells].map(({ key }) => key);
const buildTable = (...calls) => {
  const f = memoize(() => 0);
  return buildKeyTable(buildKeyMap(f, () => calls.map((args) => f(...args))));
};

describe('values and links', () => {
  const fib = createFib(3);
  const map = buildKeyMap(fib, () => fib(6));
  const { log } = map.timeline;
  const cell = (key) => map.cells.get(key);
  const findPositionAfter = (kind, key) =>
    Array.from({ length: log.end }).findIndex(
      (_, index) => log.getKind(index) === kind && log.getKey(index) === key,
    ) + 1;

  test('each cell has its value, cost and order, evicted or not', () => {
    const results = [0, 1, 2, 3, 4, 5, 6].map((key) => map.getResult(cell(key), log.end));
    expect(results.map(({ value }) => value)).toEqual([0, 1, 1, 2, 3, 5, 8]);
    expect(results.map(({ order }) => order)).toEqual([2, 1, 3, 4, 5, 6, 7]);
    expect(results[6].run.cost).toBeGreaterThanOrEqual(results[5].run.cost);
    expect(map.getStatus(cell(0), log.end)).toBe('evicted');
  });

  test('a cell knows what it was computed from, and what was computed from it', () => {
    const { inputs, dependents } = findLinks(map, cell(4), log.end);
    expect([getKeys(inputs), getKeys(dependents)]).toEqual([
      [3, 2],
      [6, 5],
    ]);
  });

  test('in the past, the running calls are marked and have only the inputs requested so far', () => {
    const position = findPositionAfter(Code.PUT, 3);
    const running = [...map.cells.values()].filter(
      (candidate) => map.getStatus(candidate, position) === 'running',
    );
    expect(getKeys(running)).toEqual([6, 5, 4]);
    expect(map.getResult(cell(4), position)).toBeUndefined();
    const { inputs, dependents } = findLinks(map, cell(4), position);
    expect([getKeys(inputs), getKeys(dependents)]).toEqual([[3], [5]]);
  });

  test('inputs are followed through another memoized function', () => {
    const even = memoize((n) => n === 0 || odd(n - 1));
    const odd = memoize((n) => n !== 0 && even(n - 1));
    const mutual = buildKeyMap([even, odd], () => even(4));
    expect(getKeys(findLinks(mutual, mutual.cells.get(4), Infinity).inputs)).toEqual([2]);
  });

  test('a call without a lookup has no cell, and passes its inputs to its caller', () => {
    const call = (code, key, depth, value?) => ({ code: code | Code.CALL, key, depth, value });
    const history = createScriptedTimeline([
      call(Code.MISS, 4, 0),
      call(Code.ENTER, 3, 1),
      call(Code.MISS, 2, 2),
      call(Code.RETURN, 2, 2, 7),
      call(Code.RETURN | Code.ENTERED, 3, 1, 7),
      call(Code.RETURN, 4, 0, 8),
    ]);
    const passed = new KeyMap(history, 1).update();
    expect([...passed.cells.keys()]).toEqual([4, 2]);
    expect(getKeys(findLinks(passed, passed.cells.get(4), 99).inputs)).toEqual([2]);
    expect(passed.getResult(passed.cells.get(2), 99).value).toBe(7);
  });

  test('a put is a value with no inputs, and a clear removes every value', () => {
    const f = createFib(9);
    const edited = buildKeyMap(f, () => [f(2), f.cachePut(70, 2), f.cacheClear()]);
    const { end } = edited.timeline.log;
    expect(edited.getResult(edited.cells.get(2), end - 1)).toMatchObject({ value: 70, run: undefined });
    expect(edited.getResult(edited.cells.get(2), end)).toBeUndefined();
  });
});

describe('three or more arguments', () => {
  const prices = [3, 2, 6, 5, 0, 3];
  const stock = memoize((i, k, holding) => {
    if (i === prices.length || k === 0) return 0;
    const trade = holding ? prices[i] + stock(i + 1, k - 1, false) : stock(i + 1, k, true) - prices[i];
    return Math.max(trade, stock(i + 1, k, holding));
  });
  const table = buildKeyTable(buildKeyMap(stock, () => stock(0, 2, false)));

  test('every key fits, and the two longest dimensions are the axes', () => {
    expect([table.others, table.byPoint.size]).toEqual([[], stock.cacheInfo().size]);
    expect(getDefaultAxes(table)).toEqual({ down: 0, across: 1 });
    expect(findLargestSlice(table, getDefaultAxes(table))[2]).toBe('false');
  });

  test('a boolean is an axis, and the rest is the slice', () => {
    const grid = new KeyGrid(table.dimensions, { down: 0, across: 2 }, [...table.points.values()], 1);
    expect(grid.getPoint(3, 1, [0, 2, 'false'])).toEqual([3, 2, 'true']);
    expect(grid.findCellPosition([3, 1, 'false'])).toEqual([3, 0]);
  });

  test('strings are on the row axis', () => {
    expect(getDefaultAxes(buildTable([1, 'ab'], [2, 'b']))).toEqual({ down: 1, across: 0 });
  });

  test('expected keys may have ranges and booleans', () => {
    expect(parseExpectedKeys('stock(0..1, 2, True) # two', table).join(' ')).toBe('0,2,true 1,2,true');
  });
});

describe('expected values', () => {
  const [one, two] = [buildTable([1]), buildTable([1, 2])];
  const mixed = buildTable(['s', 1, true], ['s', 1, false]);
  const strings = buildTable(['a'], ['b']);

  test.each([
    [one, 'fib(3) = 2\r\n4 => 3 // note\n5 → 5;', '3=2 4=3 5=5'],
    [one, '\uFEFF0, 1, 1,\n2 ? 5', '0=0 1=1 2=1 3=2 5=5'],
    [one, '[[1, 2], None, "a, b"]', '0=[1, 2] 2="a, b"'],
    [one, '{"3": 2, 4: -inf}', '3=2 4=-Infinity'],
    [one, 'f(3) = [1]', '3=[1]'],
    [two, 'dp = [\n[0, 1],\n[null, 2],\n];', '0,0=0 0,1=1 1,1=2'],
    [two, '0\t1\n\t2', '0,0=0 0,1=1 1,1=2'],
    [two, 'dp[1][2] = 7\n0..1, 0 = 1', '1,2=7 0,0=1 1,0=1'],
    [two, '{"1-2": 7, (3, 4): True}', '1,2=7 3,4=true'],
    [mixed, 'f("s", 1, true) = 4\n2, false = 5', '1,true=4 2,false=5'],
    [mixed, '[[1, 2]]', '0,false=1 0,true=2'],
    [two, '```json\n[[1], [2]]\n```', '0,0=1 1,0=2'],
    [two, '"1","2"\n"3",""', '0,0=1 0,1=2 1,0=3'],
    [two, '1\t2\n\t\n5\t6', '0,0=1 0,1=2 2,0=5 2,1=6'],
    [two, '   0  1\n0  7  8\n1  9  6', '0,0=7 0,1=8 1,0=9 1,1=6'],
    [two, ',0,1\n0,7,8', '0,0=7 0,1=8'],
    [two, '0 1\n1 0', '0,0=0 0,1=1 1,0=1 1,1=0'],
    [two, 'a ab\nb abc', '0,0=a 0,1=ab 1,0=b 1,1=abc'],
    [two, '"f(1, 1) = 2"\n"f(1, 2) = 3",', '1,1=2 1,2=3'],
    [strings, '"f(""a"") = ""1 2"""', '"a"="1 2"'],
    [one, 'f(1) = 2 # checked', '1=2'],
    [strings, "f('a=b') = 'it\\'s'\nb = no", '"a=b"="it\'s" "b"=no'],
  ])('%#: parses the text', (table, text, read) => {
    expect(
      parseExpectedValues(text, table)
        .map(({ point, text }) => `${point}=${text}`)
        .join(' '),
    ).toBe(read);
  });

  test.each([
    [one, 'f(1) = 1\nf(2)', 'Line 2: write a key, "=" and its value.'],
    [two, '1,1\nPaths\n1,2', 'Line 2: "Paths" is not a number, but other cells are. Remove it'],
    [two, 'Paths\nf(1, 1) = 2', 'Line 1: write a key, "=" and its value.'],
    [two, '1;1\n1;2,5,1', 'Line 2: "2,5,1" is not a number, but other cells are. Use a number literal'],
    [one, 'f(0) = 1\nf(1) = 2\tchecked', 'Line 2: unexpected text after the value 2. Start a comment with #'],
    [one, 'f(1) = 1, f(2) = 2', 'Line 1: unexpected text after the value 1.'],
    [two, '"f(1, 1) = true","checked"', 'Line 1: unexpected text after the value true.'],
    [one, 'f(1) =', 'Line 1: the value is missing.'],
    [two, '\nf(1) = 1', "Line 2: this cache's keys differ in 2 parts; got 1."],
    [two, 'f(1, x) = 1', 'Line 1: part 2 must be an integer; got x.'],
    [two, '[1, 2]', 'Line 1: "[" is missing: the expected nesting depth is 2.'],
    [two, '[[1, 2],\n[3', 'Line 2: "]" is missing.'],
    [one, '[1]\n[2]', 'Line 2: unexpected text after the end of the table.'],
    [strings, '[1, 2]', 'part 1 cannot be derived from a table index'],
    [two, '0..999, 0..999 = 1', 'more than 100,000'],
  ])('%#: rejects the text', (table, text, message) => {
    expect(() => parseExpectedValues(text, table)).toThrow(message);
  });

  test.each([
    [7, '7.0', true],
    [0.1 + 0.2, '0.3', true],
    [12_586_269_025, '1.26E+10', undefined],
    [12_586_269_025, '1.27E+10', false],
    [1 / 3, '0.333', undefined],
    [1 / 3, '0.334', false],
    [1597, '1,597', true],
    [1597, '1.597', true],
    [1.597, '1.597', true],
    [1597, '1 598', false],
    [2.5, '2,5', true],
    [25, '2,5', false],
    ['1346269n', '1.346.269', true],
    [2 ** 53, '9007199254740993', false],
    [0, 'false', false],
    ['12n', '12', true],
    ['"no"', 'no', true],
    ['"7"', '8', false],
    ['{a: [1, 2]}', '{"a":[1,2]}', true],
    ['[1, 2]', '[2, 1]', false],
    ['[1, 2, …]', '[1, 2, 3]', undefined],
    [undefined, '1', undefined],
  ])('the value %j against %j is %j', (value, text, result) => {
    expect(isExpected(value, text)).toBe(result);
  });

  test('the first mismatch is the earliest incorrect cell whose inputs are all correct', () => {
    const paths = memoize((i, j) =>
      i === 0 || j === 0 ? 1 : paths(i - 1, j) + paths(i, j - 1) + Number(i * j === 4),
    );
    const map = buildKeyMap(paths, () => paths(3, 3));
    const table = buildKeyTable(map);
    const compare = (text) =>
      compareValues(map, table, parseExpectedValues(text, table), map.timeline.log.end);
    const { firstMismatch, mismatches, correctCount, absentCount } = compare(
      '1 1 1 1\n1 2 3 4\n1 3 6 10\n1 4 10 20',
    );
    expect([mismatches.size, correctCount, absentCount]).toEqual([4, 11, 1]);
    expect([
      table.points.get(firstMismatch.cell),
      firstMismatch.inputCount,
      firstMismatch.uncheckedCount,
    ]).toEqual([[2, 2], 2, 0]);
    expect(compare('3, 3 = 20').firstMismatch).toMatchObject({ inputCount: 2, uncheckedCount: 2 });
  });
});
