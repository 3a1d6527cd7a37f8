// Ten rows share a selector, and render after each of ten unrelated updates.

import { createSelector, lruMemoize } from 'reselect';

type State = { prices: number[]; tick: number };

const selectLabel = createSelector(
  [(state: State) => state.prices, (_: State, row: number) => row],
  (prices, row) => `$${prices[row].toFixed(2)}`,
  // The fix: keep a result for every row.
  { memoize: lruMemoize, memoizeOptions: { maxSize: 10 } },
);

const prices = Array.from({ length: 10 }, (_, row) => row + 0.5);
for (let tick = 0; tick < 10; tick++) {
  const state = { prices, tick };
  for (let row = 0; row < 10; row++) selectLabel(state, row);
}
console.log(selectLabel.recomputations());
