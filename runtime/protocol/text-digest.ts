/**
 * Returns a 128-bit digest of `text`, as 32 hex digits. It is not cryptographic.
 * Stored records are named and checked by it, so it must never change.
 */
export function digestText(text: string): string {
  let a = 0x243f6a88;
  let b = 0x13198a2e;
  let c = 0x299f31d0;
  let d = text.length;
  // The rounds past the end, which add 0, spread the last characters over all four words.
  for (let index = 0; index < text.length + 4; index++) {
    a = Math.imul(a ^ text.charCodeAt(index) ^ (d >>> 15), 0x85ebca6b);
    b = Math.imul(b ^ a ^ (a >>> 13), 0xc2b2ae35);
    c = Math.imul(c ^ b ^ (b >>> 16), 0x27d4eb2f);
    d = Math.imul(d ^ c ^ (c >>> 14), 0x9e3779b1);
  }
  return [a, b, c, d].map((word) => (word >>> 0).toString(16).padStart(8, '0')).join('');
}
