import type { Notice } from '../protocol/events.js';
import { getFunctionName, getOwnValue, getPrototypeChain } from './values/reflection.js';

/**
 * Returns a notice if `index` has `key` only through Object.prototype or Array.prototype. Any other prototype is the
 * application's own, as in a chain of scopes. `index` must not be a Proxy.
 */
export function checkInheritedKey(index: object, key: unknown): Notice | undefined {
  if (typeof key !== 'string' || Object.hasOwn(index, key)) return undefined;
  const owner = getPrototypeChain(index).find((prototype) => Object.hasOwn(prototype, key));
  const className = owner && getFunctionName(getOwnValue(owner, 'constructor'));
  if (className !== 'Object' && className !== 'Array') return undefined;
  return {
    topic: 'inherited-key',
    message: `it was never stored, and its lookup found ${className}.prototype.${key}`,
  };
}
