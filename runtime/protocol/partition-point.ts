/** Binary search: returns the first index in [`from`, `to`) that satisfies the monotonic `predicate`, or `to`. */
export function findPartitionPoint(from: number, to: number, predicate: (index: number) => boolean): number {
  let low = from;
  let high = to;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (predicate(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
