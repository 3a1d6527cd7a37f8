// TanStack Table 8 memoizes with its own `memo(getDependencies, compute, options)`. Like a hook, each result of it keeps
// one value and compares its dependencies by identity, so it is one instance in the cache of its call site.

import { MOUNT } from '../../protocol/event-codes.js';
import type { Instance } from './react-cache.js';
import type { ReactSite } from './react-site.js';

type Compute = (...dependencies: unknown[]) => unknown;
type Memoized = (argument: unknown) => unknown;
type TableMemo = (getDependencies: unknown, compute: Compute, options: unknown) => Memoized;

/** The transform rewrites `memo(…)` as `watchTableMemo(site, memo)(…)`. */
export function watchTableMemo(site: ReactSite | false, memo: TableMemo): TableMemo {
  if (!site) return memo;
  return (getDependencies, compute, options) => {
    let instance: Instance | undefined;
    let dependencies: unknown[] | undefined;

    const computeAndRecord: Compute = (...inputs) => {
      const cache = site.getCache();
      instance ??= cache.createInstance(undefined);
      const call = cache.recordMiss(instance, dependencies, inputs, dependencies ? 0 : MOUNT);
      dependencies = inputs;
      let hasReturned = false;
      try {
        const value = compute(...inputs);
        hasReturned = true;
        cache.recordResult(instance, call, value);
        return value;
      } finally {
        if (!hasReturned) cache.recordThrow(call);
      }
    };

    const memoized = memo(getDependencies, computeAndRecord, options);
    return (argument) => {
      const previous = dependencies;
      const value = memoized(argument);
      if (dependencies === previous) instance?.cache.recordHit(instance, value);
      instance?.cache.tracer.markResult(value, dependencies);
      return value;
    };
  };
}
