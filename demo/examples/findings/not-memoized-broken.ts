// The bug: nothing remembers a result, so both branches compute the same numbers.
function fib(n: number): number {
  return n < 2 ? n : fib(n - 1) + fib(n - 2);
}

console.log(fib(30));
