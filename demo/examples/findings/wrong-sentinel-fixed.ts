// The ways to climb 10 stairs, one or two at a time. There are 89.

const stairs = 10;
// The fix: the cells start at the value that the lookup tests for.
const memo: number[] = Array(stairs + 1).fill(-1);

function ways(n: number): number {
  if (n < 2) return 1;
  if (memo[n] !== -1) return memo[n];
  memo[n] = ways(n - 1) + ways(n - 2);
  return memo[n];
}

console.log(ways(stairs));
