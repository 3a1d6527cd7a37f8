import type { CacheMetadata } from '../protocol/events.js';
import type { RegisteredCache } from './probe.js';
import { createFinalizer, createWeakRef, hasWeakRef, type Ref } from './weak.js';

// A WeakRef keeps its target until the current task ends. These limits keep a loop that creates a cache on each
// iteration from retaining all of them, and the limit per name keeps such a loop from excluding other caches.
const MAX_CACHES_PER_NAME = 100;
const MAX_CACHES = 2000;

export interface RegistryListener {
  /** Runs inside the cache's constructor, once it is complete. */
  onRegister(target: RegisteredCache): void;
  /** Called for a new cache that is not registered because a limit has been reached. */
  onLimitExceeded(target: RegisteredCache): void;
}

export const registeredCaches: Set<Ref<RegisteredCache>> = new Set();
export const registryListeners: Set<RegistryListener> = new Set();

/** From a public object (an LruCache, a memoized function, an observed cache) to its cache. */
export const targets: WeakMap<object, RegisteredCache> = new WeakMap();

/** The build plugin's code sets `apply`, to set a cache's source location before any watcher sees it. */
export const namingHook: { apply?: (target: RegisteredCache) => void } = {};
/** The names that watchers show where the plugin knows a better one than the cache's own. */
export const displayNames: WeakMap<CacheMetadata, string> = /* @__PURE__ */ new WeakMap();

const countByName = new Map<string, number>();

/** Removes a cache from the registry. It is called on collection, and may be called earlier. */
export function unregister([ref, name]: [Ref<RegisteredCache>, string]): void {
  if (!registeredCaches.delete(ref)) return;
  const count = (countByName.get(name) as number) - 1;
  if (count) countByName.set(name, count);
  else countByName.delete(name);
}

const finalizationRegistry = createFinalizer(unregister);

/** Makes a cache known to present and future watchers, without keeping it alive. */
export function register(owner: object, target: RegisteredCache): void {
  targets.set(owner, target);
  namingHook.apply?.(target);
  // Without WeakRef a registered cache is never collected, so it is registered only while there is a watcher.
  if (!hasWeakRef && registryListeners.size === 0) return;
  const { name } = target.metadata;
  const count = countByName.get(name) ?? 0;
  const isWithinLimits = count < MAX_CACHES_PER_NAME && registeredCaches.size < MAX_CACHES;
  if (isWithinLimits) {
    const ref = createWeakRef(target);
    registeredCaches.add(ref);
    countByName.set(name, count + 1);
    finalizationRegistry?.register(target, [ref, name]);
  }
  for (const listener of registryListeners) {
    try {
      if (isWithinLimits) listener.onRegister(target);
      else listener.onLimitExceeded(target);
    } catch {
      // Only a stack overflow gets here. The cache works, unwatched.
    }
  }
}
