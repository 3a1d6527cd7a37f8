/**
 * Sorts `keys` by height in the dependency graph, so that each follows all its transitive inputs. The sort is stable.
 *
 * @param inputs By key, the keys that its computation requested.
 */
export function sortDeepestFirst<Key>(keys: Key[], inputs: ReadonlyMap<Key, Key[]>): Key[] {
  const heights = new Map<Key, number>();
  for (const key of keys) {
    // An iterative depth-first search. A key on the stack has height 0, which also terminates cycles.
    const path = heights.has(key) ? [] : [{ key, next: 0, height: 0 }];
    if (path.length > 0) heights.set(key, 0);
    while (path.length > 0) {
      const step = path[path.length - 1];
      const requestedKeys = inputs.get(step.key) ?? [];
      const input = requestedKeys[step.next];
      if (step.next === requestedKeys.length) {
        heights.set(step.key, step.height);
        path.pop();
      } else if (heights.has(input)) {
        step.height = Math.max(step.height, (heights.get(input) as number) + 1);
        step.next++;
      } else {
        heights.set(input, 0);
        path.push({ key: input, next: 0, height: 0 });
      }
    }
  }
  return keys.toSorted((a, b) => (heights.get(a) as number) - (heights.get(b) as number));
}
