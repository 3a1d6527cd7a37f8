const table = new Map<number, number>();

/** How many Collatz steps lead from n to 1. */
function countSteps(n: number): number {
  if (n === 1) return 0;
  if (table.has(n)) return table.get(n) as number;
  const count = 1 + countSteps(n % 2 === 0 ? n / 2 : 3 * n + 1);
  table.set(n, count);
  return count;
}

console.log(countSteps(27));
