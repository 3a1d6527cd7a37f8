import { CallKey } from '../../../cache/call-key.js';
import { microMemoizeAdapter } from '../../caches/libraries/micro-memoize/index.js';
import { type AnyFunction, includesAll, type Memoizer } from '../memoizer.js';
import { attachToTable, type MemoizerShape, watchCalls } from '../watch-calls.js';

interface Memoized extends AnyFunction {
  isMemoized?: boolean;
  fn: AnyFunction;
  options?: object;
  /** `k` transforms the arguments into the key. */
  cache: { k?: AnyFunction };
}

const toKey = (args: unknown): CallKey => new CallKey(0, [...(args as unknown[])]);

const SHAPE: MemoizerShape = {
  prepare(memoized, monitor) {
    if (Object.hasOwn(memoized, 'fn')) Reflect.defineProperty(memoized, 'fn', { value: monitor.fn });
    if (!microMemoizeAdapter.accepts(memoized)) return;
    const { cache } = memoized as Memoized;
    cache.k &&= monitor.interceptKeyResolver(cache.k, toKey);
  },
  attach: (memoized, monitor) => attachToTable(microMemoizeAdapter, memoized, monitor, { getKey: toKey }),
};

export const microMemoize: Memoizer = {
  id: 'micro-memoize',
  name: 'micro-memoize',
  imports: { 'micro-memoize': ['memoize', 'default'] },
  testedMajors: { 'micro-memoize': ['5'] },
  matches: (source) => includesAll(source, 'isMemoized', '.fn', '.options', '.cache'),
  watch(invocation) {
    const [input, options] = invocation.args as [Memoized | undefined, object | undefined];
    // Given one of its own functions, the library would bypass the inner proxy and memoize the original.
    const args = input?.isMemoized ? [input.fn, { ...input.options, ...options }] : invocation.args;
    return watchCalls(
      { ...invocation, args, getMetadata: () => invocation.getMetadata(input as Memoized) },
      { ...SHAPE, mayReplacePromises: Boolean((args[1] as { async?: boolean } | undefined)?.async) },
    );
  },
};
