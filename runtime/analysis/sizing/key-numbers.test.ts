import { expect, test } from 'vitest';
import { KeyNumbers } from './key-numbers.js';

test('keys keep their numbers as the table grows, with so many that some hashes collide', () => {
  const keys = [
    '',
    0,
    '0',
    'x'.repeat(99),
    ...Array.from({ length: 300_000 }, (_, index) => `${Math.sin(index)}!`),
  ];
  const numbers = new KeyNumbers();
  for (const _round of ['first use', 'again']) {
    expect(keys.findIndex((key, index) => numbers.getNumber(key) !== index)).toBe(-1);
  }
});
