// Replace this with your own code. It needs no imports and no changes.
const coins = [1, 4, 5];
const memo = new Map();

function fewestCoins(amount) {
  if (amount === 0) return 0;
  if (memo.has(amount)) return memo.get(amount);
  let fewest = Infinity;
  for (const coin of coins) {
    if (coin > amount) break;
    fewest = Math.min(fewest, 1 + fewestCoins(amount - coin));
  }
  memo.set(amount, fewest);
  return fewest;
}

console.log('11 takes', fewestCoins(11), 'coins');
