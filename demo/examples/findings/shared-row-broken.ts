// The paths through a grid of 6 by 6 blocks, going only right or down. There are 924.

// The bug: fill puts one row at all seven indexes.
const memo: number[][] = Array(7).fill(Array(7).fill(-1));

function paths(right: number, down: number): number {
  if (right === 0 || down === 0) return 1;
  if (memo[right][down] !== -1) return memo[right][down];
  memo[right][down] = paths(right - 1, down) + paths(right, down - 1);
  return memo[right][down];
}

console.log(paths(6, 6));
