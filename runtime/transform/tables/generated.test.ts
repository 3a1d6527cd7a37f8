import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { runLogged, watchProgram } from './fixtures/watch-program.js';

const grid = (row) => `Array.from({ length: 8 }, () => ${row})`;
const property = (make, cell, tests, before = '') => ({
  make,
  read: cell,
  write: (value) => `${cell} = ${value}`,
  tests,
  before,
});
const map = (row, key, before) => ({
  make: 'new Map()',
  read: `${row}.get(${key})`,
  write: (value) => `${row}.set(${key}, ${value})`,
  tests: [`${row}.has(${key})`, '$ !== undefined', '$'],
  before,
});

/** In a test, `$` is the cell. `T` is the table. */
const TABLES = [
  property(grid('Array(8).fill(-1)'), 'T[i][j]', ['$ !== -1', '$ >= 0', '~$', '-1 != $']),
  property(grid('new Int16Array(8)'), 'T[i][j]', ['$', '$ > 0', '$ !== 0']),
  property('Array(64).fill(null)', 'T[i * 8 + j]', ['$ !== null', '$ != null', "typeof $ === 'number'"]),
  property('{}', 'T[key]', ['key in T', '$', 'Object.hasOwn(T, key)'], "const key = i + ':' + j;"),
  property('[]', 'T[i][j]', ['$ !== undefined', 'j in T[i]'], 'T[i] ??= [];'),
  map('T', 'i + "," + j', ''),
  map('row', 'j', 'if (!T.has(i)) T.set(i, new Map()); const row = T.get(i);'),
];

const FORMS = [
  ({ test, read, write, sum }) =>
    `if (${test}) { /*hit;*/ return ${read}; }\n/*miss;*/ const r = ${sum}\n${write('r')}\nreturn r`,
  ({ test, read, write, sum }) => `/*hit;*/ if (!(${test})) { /*miss;*/ ${write(sum)}; } return ${read};`,
  ({ test, read, write, sum }) => `return ${test} ? (/*hit,*/ ${read}) : (/*miss,*/ ${write(sum)}, ${read});`,
  ({ test, read, write, sum }) =>
    `if (i !== j && ${test}) { /*hit;*/ return ${read}; } if (i !== j) { /*miss;*/ } const r = ${sum}; if (i !== j) ${write('r')}; return r;`,
  ({ test, read, write, sum }) =>
    `if (${test}) { /*hit;*/ return ${read}; } else { /*miss;*/ const r = ${sum}; if (r === 2) return r; ${write('r')}; return r; }`,
];

const HOLDERS = [
  (make, body) =>
    `const T = ${make}; function F(i, j) { ${body('F(#)')} } exports.result = STARTS.map(([i, j]) => F(i, j));`,
  (make, body) =>
    `exports.result = STARTS.map(([a, b]) => { const T = ${make}; const F = (i, j) => { ${body('F(#)')} }; return F(a, b); });`,
  (make, body) =>
    `const F = function (i, j, T = ${make}) { ${body('F(#, T)')} }; exports.result = STARTS.map(([i, j]) => F(i, j));`,
  (make, body) =>
    `class A { t = ${make}; F(i, j) { ${body('this.F(#)').replace(/\bT\b/g, 'this.t')} } } const a = new A(); exports.result = STARTS.map(([i, j]) => a.F(i, j));`,
];

const small = (min, max) => fc.integer({ min, max });
const program = fc
  .record({
    table: fc.constantFrom(...TABLES),
    which: small(0, 11),
    form: fc.constantFrom(...FORMS),
    holder: fc.constantFrom(...HOLDERS),
    moves: fc.array(fc.constantFrom('i - 1, j', 'i, j - 1', 'i - 1, j - 1', 'i - 2, j', 'j - 1, i'), {
      minLength: 1,
      maxLength: 3,
    }),
    modulus: fc.constantFrom(3, 1000),
    starts: fc.array(fc.tuple(small(0, 3), small(0, 3)), { minLength: 1, maxLength: 3 }),
  })
  .map(({ table, which, form, holder, moves, modulus, starts }) => {
    const test = table.tests[which % table.tests.length].replace('$', table.read);
    const body = (call) => {
      const sum = `(1 + ${moves.map((move) => call.replace('#', move)).join(' + ')}) % ${modulus}`;
      return `/*enter i, j*/ if (i <= 0 || j <= 0) return 1; ${table.before} ${form({ ...table, test, sum })}\n/*leave*/`;
    };
    return holder(table.make, body).replace('STARTS', JSON.stringify(starts));
  });

test('generated programs have the result, counts and calls of a copy that logs them', {
  timeout: 60_000,
}, async () => {
  await fc.assert(
    fc.property(program, (source) => {
      const logged = runLogged(source);
      const watched = watchProgram(source);
      expect(watched.exports.result).toEqual(logged.result);
      expect(watched.calls()).toEqual(logged.calls);
      expect(watched.counts()).toEqual(logged.counts);
      expect(watched.stop().warnings).toEqual([]);
    }),
    { seed: 12, numRuns: 150 },
  );
});
