import type { CallKey } from '../../../../cache/call-key.js';
import { isObject } from '../../../../cache/is-object.js';
import type { CacheLibrary, FullAttachment } from '../../../built-in.js';
import type { CacheTracker, FullEntry } from '../../../cache-tracker.js';
import { MicroMemoizeMonitor } from './monitor.js';
import type { MicroCache, MicroMemoized, MicroNode } from './types.js';

const REASON = 'edited in DevTools';

function isMicroCache(candidate: unknown): candidate is MicroCache {
  return (
    isObject(candidate) &&
    ['on', 'off', 'g', 'n', 'u', 'd'].every((name) => typeof Reflect.get(candidate, name) === 'function')
  );
}

const getArguments = (key: unknown): unknown[] => (key as CallKey).args() as unknown[];

function attach(existing: MicroMemoized | MicroCache, tracker: CacheTracker): FullAttachment {
  const cache = isMicroCache(existing) ? existing : existing.cache;
  const { fn, options }: Partial<MicroMemoized> = isMicroCache(existing) ? {} : existing;
  const ttl = typeof options?.expires === 'number' && options.expires > 0 ? options.expires : undefined;
  const monitor = new MicroMemoizeMonitor(cache, tracker, ttl);

  function listNodes(): MicroNode[] {
    const listNodes: MicroNode[] = [];
    for (let node = cache.h; node; node = node.n) listNodes.push(node);
    return listNodes;
  }
  const findNode = (key: unknown): MicroNode | undefined =>
    listNodes().find((node) => node.k === getArguments(key));

  return {
    // The library keeps one entry even at a maxSize of 0.
    maxSize: Math.max(1, Math.floor(cache.s)),
    metadata: {
      kind: 'function',
      keyMode: 'identity',
      ttl,
      ...(fn?.name ? { name: fn.name } : {}),
      lacks: {
        resize: 'micro-memoize fixes its maxSize when the function is made.',
        ...(cache.k && {
          recompute: 'This function transforms its keys, so the arguments of a call are not kept.',
        }),
      },
    },
    fn,
    recompute: fn && !cache.k ? (key): unknown => fn(...getArguments(key)) : undefined,
    createCallKey(args: unknown[]): CallKey {
      const key = cache.k ? cache.k(args) : args;
      return monitor.getKey(cache.g(key)?.k ?? key);
    },
    entries: (): FullEntry[] => listNodes().map((node) => monitor.createEntry(node)),
    size: (): number => cache.size,
    detach: (): void => monitor.detach(),
    set(key: unknown, value: unknown): void {
      const node = findNode(key);
      let stored = value;
      if (cache.p && !(value instanceof Promise)) {
        stored = Promise.resolve(value);
        monitor.results.set(stored as object, value);
      }
      if (node === undefined) cache.n(getArguments(key), stored, REASON);
      else {
        node.v = stored;
        monitor.put(node, true);
      }
    },
    delete(key: unknown): void {
      const node = findNode(key);
      if (node) cache.d(node, REASON);
    },
    promote(key: unknown): void {
      const node = findNode(key);
      if (node && node !== cache.h) cache.u(node, REASON, false);
    },
    clear: (): void => cache.clear(),
  };
}

/** The build plugin finds these functions through the memoizer's registration. */
export const microMemoizeAdapter: CacheLibrary = {
  name: 'micro-memoize',
  imports: {},
  testedMajors: {},
  accepts: (candidate: object): boolean =>
    isMicroCache(typeof candidate === 'function' ? Reflect.get(candidate, 'cache') : candidate),
  attach,
};
