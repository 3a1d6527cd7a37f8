import { sortDeepestFirst } from './deepest-first.js';

/**
 * Returns, by key, how many calls its computation makes when nothing is cached, itself included.
 *
 * @param inputs By key, the keys that its computation requested.
 */
export function computeCallSizes<Key>(inputs: ReadonlyMap<Key, Key[]>): Map<Key, number> {
  const sizes = new Map<Key, number>();
  for (const key of sortDeepestFirst([...inputs.keys()], inputs))
    sizes.set(
      key,
      (inputs.get(key) as Key[]).reduce((sum: number, input) => sum + (sizes.get(input) ?? 1), 1),
    );
  return sizes;
}
