import { getCreationSite, throwInvalidOption } from '../../cache/options.js';
import { preserveRegExpStatics } from '../../protocol/regexp-statics.js';
import { getSourceText } from '../library.js';
import { excludedCall, runUncounted } from './call-tracker.js';
import { innerProxies } from './function-monitor.js';
import { createProxy, getFunctionProperty } from './function-proxy.js';
import { MEMOIZERS } from './libraries/index.js';
import {
  type AnyFunction,
  type FunctionMetadata,
  isFunction,
  type Memoizer,
  type MemoizerHooks,
  type Site,
} from './memoizer.js';
import { originals } from './originals.js';
import { findSite } from './sites.js';
import { watchPassThrough } from './watch-calls.js';

/** What is known of a memoizer at the location where it is wrapped. */
interface Identification {
  libraryName: string;
  hooks: MemoizerHooks;
  /** False selects `watchUntested`. */
  isTested: boolean;
  /** As in `MemoizerInvocation`. */
  isGuessed: boolean;
  /** For the functions that are created where no call is marked. */
  defaultSite: Site;
}

/** By memoizer and file, so that an expression in transformed code evaluates to the same function each time. */
const wrappers = new WeakMap<object, Map<string, AnyFunction>>();
const matchingMemoizers = new WeakMap<object, Memoizer[]>();

/** Returns the registrations that match the source text of `memoizer`, the most specific first. */
function findMatchingMemoizers(memoizer: AnyFunction): Memoizer[] {
  let matching = matchingMemoizers.get(memoizer);
  if (!matching) {
    const source = getSourceText(memoizer);
    matching = preserveRegExpStatics(() => MEMOIZERS.filter((entry) => entry.matches(source, memoizer)));
    matchingMemoizers.set(memoizer, matching);
  }
  return matching;
}

/** A selector that is not watched still checks its inputs' stability, with a memoizer that may be. */
function isStabilityCheck(fn: unknown): boolean {
  if (!isFunction(fn) || fn.length > 0) return false;
  const source = getSourceText(fn);
  if (source.length > 20 || source.split(' ').join('') !== '()=>({})') return false;
  return new Error().stack?.includes('runInputStabilityCheck') ?? false;
}

/** Whether `arg` is or lists one of our proxies: one memoizer is built on another, and the outer one is watched. */
function hasInnerProxy(arg: unknown): boolean {
  return innerProxies.has(arg as object) || (Array.isArray(arg) && innerProxies.has(arg[0]));
}

function wrapMemoizer(memoizer: AnyFunction, identification: Identification): AnyFunction {
  const { libraryName, hooks, isTested, isGuessed, defaultSite } = identification;
  function apply(_: unknown, self: unknown, args: unknown[]): unknown {
    let wasInvoked = false;
    const invoke = (passedArgs: unknown[], callee = memoizer): unknown => {
      wasInvoked = true;
      return Reflect.apply(callee, self, passedArgs);
    };
    if (excludedCall.isRunning) return invoke(args);
    if (args.some(hasInnerProxy)) return runUncounted(() => invoke(args));
    if (hooks.getProductHooks) {
      const product = invoke(args);
      if (!isFunction(product)) return product;
      return wrapMemoizer(product, { ...identification, hooks: hooks.getProductHooks(args, invoke) });
    }
    if (isStabilityCheck(args[0])) return invoke(args);
    const getMetadata = (subject: object, nameSource: unknown = subject): FunctionMetadata => {
      const site = findSite(subject) ?? defaultSite;
      const name = site.name ?? ((isFunction(nameSource) && nameSource.name) || getCreationSite(apply));
      return { ...site, name, library: libraryName };
    };
    const watch = (isTested ? hooks.watch : hooks.watchUntested) ?? watchPassThrough;
    const memoized = watch({ args, memoizer, invoke, getMetadata, isGuessed });
    return wasInvoked ? memoized : invoke(args);
  }
  const get = (_: unknown, name: string | symbol): unknown => {
    const value = getFunctionProperty(memoizer, name);
    return name === 'withTypes' && isFunction(value) ? () => wrapper : value;
  };
  const wrapper: AnyFunction = new Proxy<AnyFunction>(memoizer, { apply, get });
  originals.set(wrapper, memoizer);
  return wrapper;
}

function getWrapper(memoizer: AnyFunction, identification: Identification): AnyFunction {
  const key = `${identification.isTested} ${identification.defaultSite.place?.file}`;
  const byFile = wrappers.get(memoizer) ?? new Map<string, AnyFunction>();
  const wrapper = byFile.get(key) ?? wrapMemoizer(memoizer, identification);
  wrappers.set(memoizer, byFile.set(key, wrapper));
  return wrapper;
}

/**
 * Returns a memoizer whose functions all show in the panel and in recordings, with exact hits, misses and calls.
 * It has no version number to go by, so it recognizes a library by its source text. Any other memoizer gets a
 * pass-through wrapper, and must take the function as its first argument and run it synchronously on a miss.
 */
export function observeMemoizer<M extends (...args: never[]) => unknown>(memoizer: M): M {
  if (!isFunction(memoizer)) throwInvalidOption('memoizer', 'a function such as memoizeOne', memoizer);
  if (originals.has(memoizer)) return memoizer;
  const fn = memoizer as unknown as AnyFunction;
  const [library] = findMatchingMemoizers(fn);
  const libraryName = library?.name ?? (fn.name || 'This memoizer');
  const identification = {
    libraryName,
    hooks: library ?? {},
    isTested: true,
    isGuessed: false,
    defaultSite: {},
  };
  return getWrapper(fn, identification) as unknown as M;
}

/**
 * `observeMemoizer` for the build plugin. It returns `value` itself if that is no known memoizer.
 *
 * @param id The registration that the import names, if the plugin can see the import.
 * @param defaultSite For the functions that are created where no call is marked.
 * @param untestedLibraries The names of the libraries whose installed major version is untested.
 */
export function watchMemoizer(
  value: unknown,
  id?: string,
  defaultSite: Site = {},
  untestedLibraries: readonly string[] = [],
): unknown {
  if (!isFunction(value) || originals.has(value)) return value;
  const matching = findMatchingMemoizers(value);
  const library = id === undefined ? matching[0] : MEMOIZERS.find((entry) => entry.id === id);
  if (!library) return value;
  // The source text must match too: the version may be unknown, or a bundler's alias may supply other code.
  const isTested = matching.includes(library) && !untestedLibraries.includes(library.name);
  const isGuessed = id === undefined;
  return getWrapper(value, { libraryName: library.name, hooks: library, isTested, isGuessed, defaultSite });
}

/** For the build plugin: returns a Proxy of one of a registration's `queries`, whose lookups are not counted. */
export function excludeFromCounts(query: unknown): unknown {
  if (!isFunction(query)) return query;
  return createProxy(query, (fn, self, args) => runUncounted(() => Reflect.apply(fn, self, args)));
}
