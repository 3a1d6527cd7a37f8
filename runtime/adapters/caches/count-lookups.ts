import { register } from '../../cache/registry.js';
import type { CacheMetadata } from '../../protocol/events.js';
import { AccessClassifier } from '../access-classifier.js';
import { formatUntestedReason } from '../library.js';
import { MethodPatches } from '../method-patches.js';
import { CountedCache } from '../recording/counted-cache.js';

/**
 * The pass-through wrapper of a cache whose major version is untested. It reads only the arguments and results of the
 * application's own calls: a `get` that returns undefined is a miss, as is a `has` that returns false.
 */
export function countLookups(
  cache: object,
  metadata: Omit<CacheMetadata, 'kind'> & { library: string },
): void {
  if (!Object.isExtensible(cache) || typeof Reflect.get(cache, 'get') !== 'function') return;
  const counts = new CountedCache({
    ...metadata,
    kind: 'cache',
    lacks: { calls: formatUntestedReason(metadata.library) },
  });
  const patches = new MethodPatches(counts);
  const accesses = new AccessClassifier();
  /** A library may call its own `get` or `has` from another method, which is no access. */
  let depth = 0;
  const patch = (name: string, onResult: (key: unknown, result: unknown) => void): void => {
    patches.around(cache, name, (proceed, [key]) => {
      depth++;
      try {
        const result = proceed();
        if (depth === 1) onResult(key, result);
        return result;
      } finally {
        depth--;
      }
    });
  };
  const count = (isHit: boolean): void => {
    if (isHit) counts.hits++;
    else counts.misses++;
    counts.schedulePublish();
  };
  patch('get', (key, value) => accesses.get(key, value !== undefined) && count(value !== undefined));
  patch('has', (key, isFound) => (isFound ? accesses.interrupt() : accesses.has(key, false) && count(false)));
  patch('set', (key) => accesses.set(key));
  register(cache, counts);
  counts.publish();
}
