import { expect, test } from 'vitest';
import { getPreviewType } from './preview-type.js';

test.each([
  [5, 'number'],
  ['-Infinity', 'number'],
  ['100000000000…000000000000n (201 digits)', 'bigint'],
  ['"5"', 'string'],
  ['undefined', 'nullish'],
  ['Symbol(id)', 'symbol'],
  ['ƒ max()', 'function'],
  ['TypeError: no', 'error'],
  ['<p#intro>', 'node'],
  ['ErrorLog {size: 1}', 'object'],
  ['[1]', 'object'],
])('%s is of type %s', (preview, type) => {
  expect(getPreviewType(preview)).toBe(type);
});
