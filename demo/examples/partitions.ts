import { memoize } from 'lru-lens';

/** p(n) = p(n-1) + p(n-2) - p(n-5) - p(n-7) + p(n-12) + … */
const p = memoize(
  (n: number): number => {
    if (n === 0) return 1;
    let sum = 0;
    for (let k = 1; ; k++) {
      const sign = k % 2 === 1 ? 1 : -1;
      const pentagonal = (k * (3 * k - 1)) / 2;
      if (pentagonal > n) return sum;
      sum += sign * p(n - pentagonal);
      if (pentagonal + k <= n) sum += sign * p(n - pentagonal - k);
    }
  },
  { maxSize: 32 },
);

console.log(p(40));
