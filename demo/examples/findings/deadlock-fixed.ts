// Loads two modules that import each other.

import { memoize } from 'lru-lens';

const IMPORTS: Record<string, string[]> = { a: ['b'], b: ['a'] };

async function fetchImports(name: string): Promise<string[]> {
  return IMPORTS[name];
}

const started = new Set<string>();
const load = memoize(
  async (name: string): Promise<string[]> => {
    started.add(name);
    const loaded = [name];
    for (const other of await fetchImports(name)) {
      // The fix: never wait for a module that is already loading.
      if (!started.has(other)) loaded.push(...(await load(other)));
    }
    return loaded;
  },
  { name: 'load' },
);

console.log(await load('a'));
