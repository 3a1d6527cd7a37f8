import {
  type AnyFunction,
  includesAll,
  type Memoizer,
  type MemoizerHooks,
  type MemoizerInvocation,
} from '../memoizer.js';
import { watchCalls } from '../watch-calls.js';
import { watchSelector, watchStructuredSelector } from '../watch-selector.js';

/** The fields that all of reselect's registrations share. Redux Toolkit re-exports them. */
function describeExports(...names: string[]): Pick<Memoizer, 'name' | 'imports' | 'testedMajors'> {
  return {
    name: 'reselect',
    imports: { reselect: names, '@reduxjs/toolkit': names, '@reduxjs/toolkit/react': names },
    testedMajors: { reselect: ['4', '5'], '@reduxjs/toolkit': ['2'] },
  };
}

function watchLruMemoize(invocation: MemoizerInvocation): unknown {
  const optionsArgument = invocation.args[1];
  const options = (
    typeof optionsArgument === 'object' ? optionsArgument : { equalityCheck: optionsArgument }
  ) as Record<string, unknown> | null;
  const maxSize = Math.max(1, Math.floor(Number(options?.maxSize ?? 1)));
  // With a custom equality function, it is unknown which of several entries was served.
  const knowsEntries = maxSize === 1 || (maxSize > 1 && !options?.equalityCheck);
  return watchCalls(invocation, { maxSize: knowsEntries ? maxSize : undefined, clearMethod: 'clearCache' });
}

/** The source of `createSelector` is part of that of its creator. re-reselect's has `keySelector` as well. */
function isSelectorSource(source: string): boolean {
  if (source.includes('keySelector')) return false;
  const isDraftSafe = includesAll(source, 'isDraft', 'current', 'Object.assign');
  return isDraftSafe || includesAll(source, 'recomputations', 'resultFunc');
}

function isCreator(source: string, memoizer: AnyFunction): boolean {
  return memoizer.length > 0 || source.includes('withTypes');
}

/** They wrap only the application's own functions and check the result, so they pass through any version. */
const SELECTOR_HOOKS: MemoizerHooks = { watch: watchSelector, watchUntested: watchSelector };

export const RESELECT: Memoizer[] = [
  {
    id: 'createSelector',
    ...describeExports('createSelector', 'createDraftSafeSelector'),
    matches: (source, memoizer) =>
      isSelectorSource(source) && ('withTypes' in memoizer || !isCreator(source, memoizer)),
    ...SELECTOR_HOOKS,
  },
  {
    id: 'createSelectorCreator',
    ...describeExports('createSelectorCreator', 'createDraftSafeSelectorCreator'),
    matches: isSelectorSource,
    getProductHooks: () => SELECTOR_HOOKS,
  },
  {
    id: 'createStructuredSelector',
    ...describeExports('createStructuredSelector'),
    matches: (source) => source.includes('createStructuredSelector expects first argument'),
    watch: watchStructuredSelector,
    watchUntested: watchStructuredSelector,
  },
  {
    id: 'lruMemoize',
    ...describeExports('lruMemoize', 'defaultMemoize'),
    matches: (source) => includesAll(source, 'equalityCheck', 'resultEqualityCheck', 'maxSize', 'clearCache'),
    watch: watchLruMemoize,
  },
  {
    id: 'weakMapMemoize',
    ...describeExports('weakMapMemoize'),
    matches: (source) => includesAll(source, 'WeakMap', 'resultEqualityCheck', 'clearCache'),
    watch: (invocation) => watchCalls(invocation, { clearMethod: 'clearCache' }),
  },
];
