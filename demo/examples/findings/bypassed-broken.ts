import { memoize } from 'lru-lens';

// The bug: inside, `fib` is this plain function.
const fast = memoize(function fib(n: number): number {
  return n < 2 ? n : fib(n - 1) + fib(n - 2);
});

console.log(fast(25));
