import { memoize } from 'lru-lens';

// The fix: the only `fib` is the memoized one.
const fib = memoize(
  (n: number): number => (n < 2 ? n : fib(n - 1) + fib(n - 2)),
  { name: 'fib' },
);

console.log(fib(25));
