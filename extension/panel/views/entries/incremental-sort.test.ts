import { expect, test } from 'vitest';
import { sortIncrementally } from './incremental-sort.js';

test.each([0, 1, 2, 7, 4096, 20_011])('%i items sort stably, as Array.prototype.sort does', (length) => {
  const items = Array.from({ length }, (_, index) => index);
  const compare = (a, b) => ((a * 7919) % 101) - ((b * 7919) % 101);
  const sort = sortIncrementally(Int32Array.from(items), compare);
  let step = sort.next();
  while (!step.done) step = sort.next();
  expect(step.value.join()).toBe(items.sort(compare).join());
});
