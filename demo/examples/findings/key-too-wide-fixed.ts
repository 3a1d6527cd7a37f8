// The ways up 12 stairs, by steps of one or two.

import { memoize } from 'lru-lens';

const ways = memoize(
  // The fix: only the stair decides what is still to come.
  (i: number): number => {
    if (i >= 12) return i === 12 ? 1 : 0;
    return ways(i + 1) + ways(i + 2);
  },
  { name: 'ways', maxSize: Infinity },
);

console.log(ways(0));
