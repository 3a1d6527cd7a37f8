// Times a store against a hand-written write-through `Map` on the same storage. It runs in Node and in a page.

import { memoize } from '../../runtime/index.js';
import type { Store } from '../../runtime/persist/index.js';

const ROUND_COUNT = 3;

/** The storage without LRU Lens. It has no checksums, versions or expiry, and stores only what JSON can. */
export interface PlainStorage {
  write(id: string, text: string): void;
  flush(): Promise<unknown> | undefined;
  readAll(): Promise<string[]> | string[];
}

/** Both candidates on a storage that is empty at first. */
export interface Candidates {
  createStore(): Store;
  plain: PlainStorage;
}

/** In milliseconds. */
export type StoreTimes = Record<'write' | 'flush' | 'load', number>;

function createProduct(id: number): object {
  return {
    id,
    name: `Product ${id}`,
    price: id * 0.35,
    tags: ['tea', 'loose'],
    stock: { north: id % 7, south: 3 },
  };
}

async function measureSteps(steps: Record<keyof StoreTimes, () => unknown>): Promise<StoreTimes> {
  const times = { write: 0, flush: 0, load: 0 };
  for (const step of ['write', 'flush', 'load'] as const) {
    const start = performance.now();
    await steps[step]();
    times[step] = performance.now() - start;
  }
  return times;
}

function checkCount(actual: number, expected: number): void {
  if (actual !== expected) throw new Error(`Loaded ${actual} entries; expected ${expected}`);
}

function measureOwn(createStore: () => Store, ids: number[]): Promise<StoreTimes> {
  const options = { name: 'products', maxSize: ids.length };
  const store = createStore();
  const getProduct = memoize(createProduct, { ...options, store });
  return measureSteps({
    async write(): Promise<void> {
      await getProduct.cacheReady;
      for (const id of ids) getProduct(id);
    },
    flush: () => getProduct.cacheFlush(),
    async load(): Promise<void> {
      store.disconnect();
      const restarted = memoize(createProduct, { ...options, store: createStore() });
      await restarted.cacheReady;
      checkCount(restarted.cacheInfo().size, ids.length);
    },
  });
}

function measurePlain(storage: PlainStorage, ids: number[]): Promise<StoreTimes> {
  return measureSteps({
    write(): void {
      for (const id of ids) storage.write(`${id}`, JSON.stringify([id, createProduct(id)]));
    },
    flush: () => storage.flush(),
    async load(): Promise<void> {
      checkCount(new Map((await storage.readAll()).map((text) => JSON.parse(text))).size, ids.length);
    },
  });
}

/** Returns the times of each round, for the store and then for the plain storage. */
export async function measureStore(
  createCandidates: () => Promise<Candidates> | Candidates,
  entryCount: number,
): Promise<[StoreTimes, StoreTimes][]> {
  const ids = Array.from({ length: entryCount }, (_, id) => id);
  return Array.fromAsync({ length: ROUND_COUNT }, async (): Promise<[StoreTimes, StoreTimes]> => {
    const { createStore, plain } = await createCandidates();
    return [await measureOwn(createStore, ids), await measurePlain(plain, ids)];
  });
}
