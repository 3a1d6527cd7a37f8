import { memoize } from 'lru-lens';

// The fix: each number is computed once.
const fib = memoize(
  (n: number): number => (n < 2 ? n : fib(n - 1) + fib(n - 2)),
  { maxSize: Infinity },
);

console.log(fib(30));
