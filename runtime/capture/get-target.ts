import { CacheCore } from '../cache/cache-core.js';
import { CoreTarget } from '../cache/core-target.js';
import type { RegisteredCache, Target } from '../cache/probe.js';
import { FunctionCache } from '../memoize/function-cache.js';
import { FunctionTarget } from '../memoize/function-target.js';

/** A Target has the same lifetime as its core. */
const targetsByCore = new WeakMap<RegisteredCache, Target>();

/** Returns the Target of a registered cache. An adapter registers its Target directly. */
export function getTarget(cache: RegisteredCache): Target {
  if (!(cache instanceof CacheCore)) return cache as Target;
  let target = targetsByCore.get(cache);
  if (!target) {
    target = cache instanceof FunctionCache ? new FunctionTarget(cache) : new CoreTarget(cache);
    targetsByCore.set(cache, target);
  }
  return target;
}
