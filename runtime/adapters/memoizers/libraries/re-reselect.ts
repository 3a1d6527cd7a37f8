// `createCachedSelector(inputs, resultFunc)(options)` keeps one selector of reselect for each cache key. All of them
// share the inputs and the result function, so they are watched as one selector.

import { isObject } from '../../../cache/is-object.js';
import {
  type AnyFunction,
  includesAll,
  isFunction,
  type Memoizer,
  type MemoizerInvocation,
} from '../memoizer.js';
import { parseSelectorArguments, watchSelector, watchStructuredSelector } from '../watch-selector.js';

/** Returns `options` with a `keySelectorCreator` that gets the application's functions, and not our proxies. */
function hideProxies(options: unknown, ownFunctions: object): unknown {
  const create: unknown = isObject(options) && Reflect.get(options, 'keySelectorCreator');
  if (!isFunction(create)) return options;
  function keySelectorCreator(this: unknown, parts: object): unknown {
    return (create as AnyFunction).call(this, { ...parts, ...ownFunctions });
  }
  return { ...(options as object), keySelectorCreator };
}

/** @param getOwnFunctions Returns what `keySelectorCreator` gets for these arguments of the first call. */
function createHooks(
  watchFirstCall: typeof watchSelector,
  getOwnFunctions: (args: unknown[]) => object,
): Memoizer['getProductHooks'] {
  return (firstArgs, invokeFactory) => {
    const watch = (invocation: MemoizerInvocation): unknown => {
      const [options, ...rest] = invocation.args;
      if (!isObject(options)) return undefined;
      const firstCall: MemoizerInvocation = {
        ...invocation,
        args: firstArgs,
        invoke(args) {
          const factory = invokeFactory(args) as AnyFunction;
          return invocation.invoke([hideProxies(options, getOwnFunctions(firstArgs)), ...rest], factory);
        },
        // The site's parameters are those of the key selector.
        getMetadata: (subject) => ({ ...invocation.getMetadata(options, subject), parameters: undefined }),
      };
      return watchFirstCall(firstCall, { maySkipLookup: true });
    };
    return { watch, watchUntested: watch };
  };
}

const LIBRARY = { name: 're-reselect', testedMajors: { 're-reselect': ['5'] } };

export const RE_RESELECT: Memoizer[] = [
  {
    id: 'createCachedSelector',
    ...LIBRARY,
    imports: { 're-reselect': ['createCachedSelector', 'default'] },
    matches: (source) => includesAll(source, 'keySelector', 'getMatchingSelector', 'recomputations'),
    getProductHooks: createHooks(watchSelector, (args) => {
      const parsed = parseSelectorArguments(args);
      return { inputSelectors: parsed?.dependencies, resultFunc: parsed?.resultFunc };
    }),
  },
  {
    id: 'createStructuredCachedSelector',
    ...LIBRARY,
    imports: { 're-reselect': ['createStructuredCachedSelector'] },
    matches: (source) => source.startsWith('function createStructuredCachedSelector('),
    getProductHooks: createHooks(watchStructuredSelector, ([inputsByName]) => ({
      inputSelectors: Object.values(inputsByName as object),
    })),
  },
];
