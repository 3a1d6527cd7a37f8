// The fewest coins of 5 and 7 that make 36. It takes 6.

// The fix: cells that hold any number.
const memo = new Float64Array(37).fill(-1);

function fewest(amount: number): number {
  if (amount <= 0) return amount === 0 ? 0 : Infinity;
  if (memo[amount] !== -1) return memo[amount];
  const best = 1 + Math.min(fewest(amount - 5), fewest(amount - 7));
  memo[amount] = best;
  return best;
}

console.log(fewest(36));
