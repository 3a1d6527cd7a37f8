/** Uniform in [0, 1), and the same in every run. */
function hashToUnitInterval(index: number): number {
  const mixed = Math.imul(index ^ (index >>> 16), 0x85ebca6b);
  const remixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return ((remixed ^ (remixed >>> 16)) >>> 0) / 2 ** 32;
}

/** The key of an access, out of about `keys`, with Zipf-like popularity. */
export function getSkewedKey(access: number, keys: number): string {
  return `k${Math.floor(keys ** hashToUnitInterval(access))}`;
}

/** A log of such keys, in parts. */
export function* generateSkewedLog(accesses: number, keys: number): Generator<string> {
  const chunkLength = 10_000;
  for (let from = 0; from < accesses; from += chunkLength) {
    const length = Math.min(chunkLength, accesses - from);
    yield `${Array.from({ length }, (_, index) => getSkewedKey(from + index, keys)).join('\n')}\n`;
  }
}
