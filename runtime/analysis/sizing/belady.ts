// Belady's optimum, with every missed key admitted, as interval scheduling. One slot always holds the current
// key. A hit needs one of the other slots from the key's last use until now. The greedy choice is optimal:
// take the intervals by end time, each on the slot that became free most recently before its start.
import { BitTree } from './bit-tree.js';
import { NO_PREVIOUS, type Reuses } from './reuses.js';

export function countBeladyHits({ previous, counted, keyCount, possibleHits }: Reuses, size: number): number {
  if (size === 0) return 0;
  if (size >= keyCount) return possibleHits;
  const lastBusy = new BitTree(previous.length);
  let unused = size - 1;
  let hits = 0;
  for (let step = 0; step < previous.length; step++) {
    const last = previous[step];
    if (last === NO_PREVIOUS || counted[step] === 0) continue;
    if (last < step - 1) {
      if (lastBusy.takeAtMost(last) < 0) {
        if (unused === 0) continue;
        unused--;
      }
      lastBusy.add(step - 1);
    }
    hits++;
  }
  return hits;
}
