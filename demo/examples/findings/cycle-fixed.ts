// How often 1 is doubled, modulo 7, to reach 4.

import { memoize } from 'lru-lens';

const f = memoize(
  (n: number): number => {
    // The fix: a base case that the calls do reach.
    if (n === 4) return 0;
    return 1 + f((2 * n) % 7);
  },
  { name: 'f' },
);

console.log(f(1));
