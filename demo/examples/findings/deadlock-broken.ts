// Loads two modules that import each other.

import { memoize } from 'lru-lens';

const IMPORTS: Record<string, string[]> = { a: ['b'], b: ['a'] };

async function fetchImports(name: string): Promise<string[]> {
  return IMPORTS[name];
}

const load = memoize(
  async (name: string): Promise<string[]> => {
    const loaded = [name];
    for (const other of await fetchImports(name)) {
      // The bug: b waits for a, which is waiting for b.
      loaded.push(...(await load(other)));
    }
    return loaded;
  },
  { name: 'load' },
);

console.log(await load('a'));
