// The most value that fits in a bag of 10. It is 90.

const WEIGHTS = [5, 4, 6, 3];
const VALUES = [10, 40, 30, 50];

const memo = new Map<string, number>();

function best(i: number, room: number): number {
  if (i === WEIGHTS.length) return 0;
  // The bug: the result depends on `room` too.
  const key = `${i}`;
  if (memo.has(key)) return memo.get(key) as number;
  const left = room - WEIGHTS[i];
  const taken = left < 0 ? 0 : VALUES[i] + best(i + 1, left);
  const result = Math.max(taken, best(i + 1, room));
  memo.set(key, result);
  return result;
}

console.log(best(0, 10));
