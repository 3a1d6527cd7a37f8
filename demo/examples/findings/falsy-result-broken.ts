// The ways to make 21 from 2s, 4s and 6s, in order. There are none.

const memo: Record<number, number> = {};

function ways(n: number): number {
  if (n <= 0) return n === 0 ? 1 : 0;
  // The bug: a stored 0 is falsy, like a missing entry.
  if (memo[n]) return memo[n];
  memo[n] = ways(n - 2) + ways(n - 4) + ways(n - 6);
  return memo[n];
}

console.log(ways(21));
