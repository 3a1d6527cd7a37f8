import { expect, test } from 'vitest';
import { getParameterNames } from './parameter-names.js';

test.each([
  ['(a, b) => f(c)', ['a', 'b']],
  ['n => f(c)', ['n']],
  ['async größe => f(c)', ['größe']],
  ['async function* walk(from /* , no */, to, // nor (this\n) {}', ['from', 'to']],
  ['(a = f(1, 2), b = ",)", c = [{ d: 1, e: 2 }]) => 0', ['a', 'b', 'c']],
  ['({ page, size }, sort, ...rest) => 0', ['', 'sort']],
  ['({ price(item) {} }).price', ['item']],
  ['(a = /[),]/, b) => 0', undefined],
  ['({ [String(1)](item) {} })[1]', undefined],
  ['((a) => a).bind(null)', undefined],
  ['class A { constructor(a) {} }', undefined],
  ['(...all) => 0', undefined],
])('%s has the parameters %j', (source, names) => {
  expect(getParameterNames(new Function(`return ${source}`)())).toEqual(names);
});
