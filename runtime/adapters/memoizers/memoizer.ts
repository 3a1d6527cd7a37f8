import type { CacheMetadata } from '../../protocol/events.js';
import type { Library } from '../library.js';

export type AnyFunction = (...args: unknown[]) => unknown;

/** Where the build plugin found a cache being created. */
export type Site = Partial<
  Pick<CacheMetadata, 'name' | 'place' | 'dependency' | 'parameters' | 'perInstance'>
>;

/** The site of a call, with the names that link a helper's own site to that of its caller. */
export interface CallSite extends Site {
  /** The name of the function that is called. */
  callee?: string;
  /** The name of the enclosing function, if it returns the call's result. */
  returnedBy?: string;
  /** In place of `parameters`, where any argument may be the memoized function: the parameter names of each. */
  parameterLists?: (string[] | null | undefined)[];
}

export type FunctionMetadata = Site &
  Pick<CacheMetadata, 'name' | 'isSelector' | 'graph'> & { library: string };

/** One call of a library's memoizer, before it has been passed on to the library. */
export interface MemoizerInvocation {
  args: unknown[];
  /** The library's own function. */
  memoizer: AnyFunction;
  /** Calls `callee`, by default `memoizer`, with `args`. It must be called at most once. */
  invoke(args: unknown[], callee?: AnyFunction): unknown;
  /**
   * Returns the metadata of the new cache.
   *
   * @param subject The argument by which the call's site is found.
   * @param nameSource The function that names a cache with no site. The default is `subject`.
   */
  getMetadata(subject: object, nameSource?: unknown): FunctionMetadata;
  /** Only its source text identified the memoizer, so it may be another function that resembles it. */
  isGuessed: boolean;
}

/** Creates the memoized function, instrumented. Returns undefined, without invoking, for unknown arguments. */
export type WatchMemoizer = (invocation: MemoizerInvocation) => unknown;

export interface MemoizerHooks {
  /** For a tested version. */
  watch?: WatchMemoizer;
  /** For any other version. The default treats the first argument as the function, and assumes nothing else. */
  watchUntested?: WatchMemoizer;
  /**
   * For a function that returns memoizers: the hooks of the one that `args` gave.
   *
   * @param invokeFactory Calls the factory again.
   */
  getProductHooks?(args: unknown[], invokeFactory: (args: unknown[]) => unknown): MemoizerHooks;
}

/** The registration of one memoizer, which `observeMemoizer` and the build plugin both read. */
export interface Memoizer extends Library, MemoizerHooks {
  /** How transformed code refers to it. */
  id: string;
  /** The export that memoizes a method for each instance, by calling the default export. */
  decorator?: string;
  /** Exports that look a key up through the memoized function's `cacheKey`, and are no call of it. */
  queries?: readonly string[];
  /** Recognizes the function by the parts of its source text that minifiers keep. */
  matches(source: string, memoizer: AnyFunction): boolean;
}

export function includesAll(source: string, ...fragments: string[]): boolean {
  return fragments.every((fragment) => source.includes(fragment));
}

export function isFunction(value: unknown): value is AnyFunction {
  return typeof value === 'function';
}
