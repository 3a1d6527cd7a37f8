// The ways to pay 6: with 2s, and then with 2s and 3s, which has two.

import { memoize } from 'lru-lens';

let coins = [2];
const ways = memoize(
  (n: number): number => {
    if (n <= 0) return n === 0 ? 1 : 0;
    return coins.reduce((sum, coin) => sum + ways(n - coin), 0);
  },
  { name: 'ways' },
);

[1, 2, 3, 4, 5, 6].map((n) => ways(n));
// The bug: `coins` is in no key, and the entries are of the old ones.
coins = [2, 3];

console.log(ways(6));
