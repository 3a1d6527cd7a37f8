// The ways to choose k of n items, by Pascal's rule, with no memo.
function choose(n, k) {
  if (k === 0 || k === n) return 1;
  return choose(n - 1, k - 1) + choose(n - 1, k);
}

console.log(choose(5, 2));
