// The ways up 12 stairs, by steps of one or two.

import { memoize } from 'lru-lens';

const ways = memoize(
  // The bug: no path repeats, so no key does.
  (i: number, pathSoFar: string): number => {
    if (i >= 12) return i === 12 ? 1 : 0;
    return ways(i + 1, `${pathSoFar}1`) + ways(i + 2, `${pathSoFar}2`);
  },
  { name: 'ways', maxSize: Infinity },
);

console.log(ways(0, ''));
