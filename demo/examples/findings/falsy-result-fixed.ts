// The ways to make 21 from 2s, 4s and 6s, in order. There are none.

const memo: Record<number, number> = {};

function ways(n: number): number {
  if (n <= 0) return n === 0 ? 1 : 0;
  // The fix: test whether the key exists.
  if (n in memo) return memo[n];
  memo[n] = ways(n - 2) + ways(n - 4) + ways(n - 6);
  return memo[n];
}

console.log(ways(21));
