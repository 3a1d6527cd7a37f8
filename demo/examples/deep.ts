import { memoize } from 'lru-lens';

const fib = memoize(
  (n: number): number =>
    n < 2 ? n : (fib(n - 1) + fib(n - 2)) % 1_000_000_007,
  { stackSafe: true },
);

console.log(fib(20_000));
