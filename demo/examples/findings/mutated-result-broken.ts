// The fewest coins that make 8. They are 4 and 4.

const COINS = [1, 4, 5];

const memo = new Map<number, number[]>();

function best(n: number): number[] {
  if (n === 0) return [];
  if (memo.has(n)) return memo.get(n) as number[];
  const choices = COINS.filter((coin) => coin <= n).map((coin) => {
    const rest = best(n - coin);
    // The bug: `rest` is the same array that is in the table.
    rest.push(coin);
    return rest;
  });
  const [fewest] = choices.sort((a, b) => a.length - b.length);
  memo.set(n, fewest);
  return fewest;
}

console.log(best(8));
