const fs = require('node:fs');

const lines = fs.readFileSync(0, 'utf8').trim().split('\n');
const [[count, capacity], ...items] = lines.map((line) =>
  line.split(' ').map(Number),
);
const memo = Array.from({ length: count }, () => Array(capacity + 1).fill(-1));

function best(i, remaining) {
  if (i === count) return 0;
  if (memo[i][remaining] !== -1) return memo[i][remaining];
  const [weight, value] = items[i];
  const taken =
    weight > remaining ? 0 : value + best(i + 1, remaining - weight);
  memo[i][remaining] = Math.max(taken, best(i + 1, remaining));
  return memo[i][remaining];
}

process.stdout.write(`${best(0, capacity)}\n`);
