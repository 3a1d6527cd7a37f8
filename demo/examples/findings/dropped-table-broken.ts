function fib(n: number, memo: Record<number, number> = {}): number {
  if (n < 2) return n;
  if (n in memo) return memo[n];
  // The bug: each of these calls gets a new, empty `memo`.
  memo[n] = fib(n - 1) + fib(n - 2);
  return memo[n];
}

console.log(fib(8));
