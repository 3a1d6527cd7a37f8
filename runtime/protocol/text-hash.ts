/** Differs in each run, so that nobody can prepare keys that collide. */
const SEED = (Math.random() * 2 ** 30) | 0;

/**
 * Hashes `text` from `start` to `end` for a hash table, which must still compare the texts. Every bit is usable, and
 * the result is small enough for the engine to store without boxing it. To identify a text, use `digestText`.
 */
export function hashText(text: string, start: number, end: number): number {
  let hash = SEED;
  for (let index = start; index < end; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x2c1b3c6d);
  return (hash ^ (hash >>> 16)) >> 1;
}

/** As `hashText`, for an integer of 32 bits. */
export function hashInteger(integer: number): number {
  const hash = Math.imul(integer ^ SEED, 0x2c1b3c6d);
  return Math.imul(hash ^ (hash >>> 15), 0x297a2d39) >> 8;
}
