import { memoize } from 'lru-lens';

const a = 'intention';
const b = 'execution';

/** The edits that turn a's first i characters into b's first j. */
const distance = memoize((i: number, j: number): number => {
  if (i === 0 || j === 0) return i + j;
  if (a[i - 1] === b[j - 1]) return distance(i - 1, j - 1);
  const remove = distance(i - 1, j);
  const insert = distance(i, j - 1);
  const replace = distance(i - 1, j - 1);
  return 1 + Math.min(remove, insert, replace);
});

console.log(distance(a.length, b.length));
