// The ways to climb n stairs, one or two at a time.

const memo = Array(21).fill(-1);

function climb(n: number): number {
  if (n < 2) return 1;
  if (memo[n] !== -1) return memo[n];
  // The fix: the result is stored.
  memo[n] = climb(n - 1) + climb(n - 2);
  return memo[n];
}

console.log(climb(20));
