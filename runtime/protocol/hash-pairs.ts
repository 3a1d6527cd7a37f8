/**
 * Doubles a flat hash table: pairs of a hash and a number, with linear probing from `(hash << 1) & (length - 1)`.
 * A pair whose number is 0 is free.
 */
export function growHashTable(oldPairs: Int32Array): Int32Array<ArrayBuffer> {
  const pairs = new Int32Array(oldPairs.length * 2);
  const mask = pairs.length - 1;
  for (let oldIndex = 0; oldIndex < oldPairs.length; oldIndex += 2) {
    if (oldPairs[oldIndex + 1] === 0) continue;
    let index = (oldPairs[oldIndex] << 1) & mask;
    while (pairs[index + 1] !== 0) index = (index + 2) & mask;
    pairs[index] = oldPairs[oldIndex];
    pairs[index + 1] = oldPairs[oldIndex + 1];
  }
  return pairs;
}
