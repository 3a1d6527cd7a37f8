import { memoize } from 'lru-lens';

const fib = memoize(
  (n: number): number => (n < 2 ? n : fib(n - 1) + fib(n - 2)),
  { maxSize: 128 },
);

console.log(fib(20));
