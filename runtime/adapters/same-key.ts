/** SameValueZero: the equality of a Map's keys. */
export function isSameKey(a: unknown, b: unknown): boolean {
  return a === b || Object.is(a, b);
}
