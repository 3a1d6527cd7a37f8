import { includesAll, type Memoizer } from '../memoizer.js';
import { watchCalls } from '../watch-calls.js';

export const fastMemoize: Memoizer = {
  id: 'fast-memoize',
  name: 'fast-memoize',
  imports: { 'fast-memoize': ['default'] },
  testedMajors: { 'fast-memoize': ['2'] },
  matches: (source, memoizer) => includesAll(source, '.serializer', '.strategy') && 'strategies' in memoizer,
  watch(invocation) {
    const [fn, options] = invocation.args as [
      { length?: number } | undefined,
      { strategy?: unknown } | undefined,
    ];
    // A custom strategy creates the memoized function, which may then be of any shape.
    const hasDefaultStrategy = !options?.strategy;
    return watchCalls(invocation, {
      arity: fn?.length === 1 && hasDefaultStrategy ? 1 : undefined,
      hasFixedProperties: hasDefaultStrategy,
      mayReplacePromises: !hasDefaultStrategy,
    });
  },
};

export const formatjsFastMemoize: Memoizer = {
  ...fastMemoize,
  id: '@formatjs/fast-memoize',
  name: '@formatjs/fast-memoize',
  imports: { '@formatjs/fast-memoize': ['memoize', 'default'] },
  testedMajors: { '@formatjs/fast-memoize': ['3'] },
  matches: (source) => source.length < 1000 && includesAll(source, '.serializer', '.strategy', '.cache'),
};
