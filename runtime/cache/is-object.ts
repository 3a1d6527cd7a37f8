/** Functions count: like other objects, they have an identity and can be held weakly. */
export function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}
