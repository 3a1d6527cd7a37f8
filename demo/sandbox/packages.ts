import lodash from 'lodash';
import * as lruCache from 'lru-cache';
import * as lruLens from 'lru-lens';
import * as adapters from 'lru-lens/adapters';
import * as persist from 'lru-lens/persist';
import * as trace from 'lru-lens/trace';
import * as memoizeOne from 'memoize-one';
import * as microMemoize from 'micro-memoize';
import * as quickLru from 'quick-lru';
import * as reselect from 'reselect';

/** The packages that a program can import, by name. */
const PACKAGES: Record<string, unknown> = {
  'lru-lens': lruLens,
  'lru-lens/adapters': adapters,
  // The sandbox is already connected to the panel.
  'lru-lens/devtools': { watchWorkers(): void {} },
  'lru-lens/persist': persist,
  'lru-lens/trace': trace,
  lodash,
  'lru-cache': lruCache,
  'memoize-one': memoizeOne,
  'micro-memoize': microMemoize,
  'quick-lru': quickLru,
  reselect,
};

/** Matches `lodash-es`, and one function as in `lodash/memoize.js` or `lodash.memoize`. */
const LODASH_VARIANT = /^lodash(?:-es)?(?:[./](\w+)(?:\.js)?)?$/;

/** Creates the program's `require`, over the bundled packages and `builtInModules`. */
export function createRequire(builtInModules: Record<string, unknown>): (specifier: string) => unknown {
  const modules = new Map(Object.entries({ ...PACKAGES, ...builtInModules }));
  return (specifier) => {
    const [isLodash, functionName] = LODASH_VARIANT.exec(specifier) ?? [];
    const lodashExports = functionName ? Reflect.get(lodash, functionName) : lodash;
    const exports = isLodash ? lodashExports : modules.get(String(specifier).replace(/^node:/, ''));
    if (exports) return exports;
    const names = [...modules.keys()].filter((name) => !name.includes('/'));
    throw new Error(`Cannot find module '${specifier}'. The playground has ${names.join(', ')}.`);
  };
}
