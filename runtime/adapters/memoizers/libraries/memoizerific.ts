import type { FunctionEntries } from '../function-entries.js';
import { includesAll, type Memoizer } from '../memoizer.js';
import type { SeenKey, SeenKeys } from '../seen-keys.js';
import { watchCalls } from '../watch-calls.js';

type Level = Map<unknown, unknown>;

interface Memoized {
  /** A Map for each argument, nested. */
  cache: Level;
  /** For each entry, oldest first: the Maps that lead to it. */
  lru: { cacheItem: Level; arg: unknown }[][];
}

function createEdits({ cache, lru }: Memoized, seen: SeenKeys): Partial<FunctionEntries> {
  if (!(cache instanceof Map) || !Array.isArray(lru)) return {};
  const locate = (key: unknown): [Level | undefined, unknown] => {
    const args = [...(key as SeenKey).args()];
    const last = args.pop();
    return [args.reduce<Level | undefined>((level, arg) => level?.get(arg) as Level, cache), last];
  };
  const add = 'memoizerific can only be given an entry by a call.';
  return {
    metadata: { ...seen.metadata, lacks: { add } },
    set(key, value): void {
      const [level, arg] = locate(key);
      if (!level?.has(arg)) throw new Error(add);
      level.set(arg, value);
      seen.store(key, value, { inPlace: true });
    },
    delete(key): void {
      const [level, arg] = locate(key);
      const index = lru.findIndex(
        (path) => path.at(-1)?.cacheItem === level && Object.is(path.at(-1)?.arg, arg),
      );
      if (index >= 0) lru.splice(index, 1);
      level?.delete(arg);
      seen.remove(key, 'delete');
    },
    clear(): void {
      cache.clear();
      lru.length = 0;
      seen.recordClear();
    },
  };
}

export const memoizerific: Memoizer = {
  id: 'memoizerific',
  name: 'memoizerific',
  imports: { memoizerific: ['default'] },
  testedMajors: { memoizerific: ['1'] },
  matches: (source) => includesAll(source, 'wasMemoized', '.limit'),
  getProductHooks: ([limit]) => ({
    watch: (invocation) =>
      watchCalls(invocation, {
        maxSize: Number(limit) >= 1 ? Math.floor(Number(limit)) : Infinity,
        getKeyArguments: (args) => args.map((arg) => (arg === 0 ? 0 : arg)),
        createEdits: (memoized, seen) => createEdits(memoized as unknown as Memoized, seen),
      }),
  }),
};
