import { isObject } from '../cache/is-object.js';
import { throwInvalidOption } from '../cache/options.js';
import type { Target } from '../cache/probe.js';
import { register, targets } from '../cache/registry.js';
import { unregisterCache } from '../cache/unregister-cache.js';
import { createWeakRef, type Ref } from '../cache/weak.js';
import type { CacheMetadata } from '../protocol/events.js';
import type { Adapter, Attachment } from './adapter.js';
import { CacheTracker } from './cache-tracker.js';
import { countLookups } from './caches/count-lookups.js';
import {
  type ChosenAdapter,
  chooseAdapter,
  createUnsupportedError,
  hasNestedTables,
} from './choose-adapter.js';
import { createObservedTarget } from './observed-target.js';

export interface ObserveOptions<Cache extends object> {
  /** Its name in the panel. The default is the function's name where it is known, else the file and line of the call. */
  name?: string | undefined;
  /** The capacity to show, for a Map or a class whose limit is in your own code. It enforces nothing. */
  maxSize?: number | undefined;
  /** For a library that is not built in. */
  adapter?: Adapter<Cache> | undefined;
}

/** From an observed cache to the function that ends its observation. */
export const observations: WeakMap<object, () => void> = new WeakMap();

let hasWarnedOfNesting = false;

/** A memoized function and its `cache` are two names for one cache. */
export function getAliases(existing: object): object[] {
  const cache: unknown = typeof existing === 'function' && Reflect.get(existing, 'cache');
  return isObject(cache) ? [existing, cache] : [existing];
}

export function warnUnwatched(name: string, reason: string): void {
  console.warn(`lru-lens does not watch ${name}: ${reason}.`);
}

function requireAdapter(existing: object, custom: Adapter<never> | undefined): ChosenAdapter {
  if (custom !== undefined) {
    const isAdapter = typeof custom?.library === 'string' && typeof custom.attach === 'function';
    if (!isAdapter)
      throwInvalidOption('adapter', 'an object with a library name and an attach function', custom);
    return { name: custom.library, attach: (cache, tracker) => custom.attach(cache, tracker) };
  }
  const adapter = chooseAdapter(existing);
  if (adapter === undefined) throw createUnsupportedError(existing);
  requireExtensible(existing);
  return adapter;
}

export function requireExtensible(existing: object): void {
  if (!getAliases(existing).every(Object.isExtensible)) {
    throw new TypeError('observe wraps methods in place, so it cannot watch a frozen or sealed cache');
  }
}

/** `observe` for a library's cache, or for one with an adapter of the application's. */
export function observeWithAdapter(
  existing: object,
  options: ObserveOptions<never>,
  getDefaultName: () => string,
): void {
  if (options.adapter === undefined && hasNestedTables(existing)) {
    const reason = "it has a Map for each argument, as memoizerific's functions do. Use observeMemoizer";
    if (!hasWarnedOfNesting) warnUnwatched(options.name ?? 'this function', reason);
    hasWarnedOfNesting = true;
    return;
  }
  const adapter = requireAdapter(existing, options.adapter);
  startObserving(existing, adapter, options.maxSize, { name: options.name }, getDefaultName);
}

/** Where the build plugin found a cache. */
export type CacheSite = Pick<CacheMetadata, 'name' | 'place' | 'dependency'>;

/**
 * `observe` for the build plugin. It never throws or warns, and leaves alone what it does not know.
 *
 * @param importedLibrary The name of the library that the import names, if the plugin can see the import.
 * @param untestedLibraries The names of the libraries whose installed major version is untested.
 */
export function watchCache<Cache>(
  instance: Cache,
  site: CacheSite,
  importedLibrary?: string,
  untestedLibraries: readonly string[] = [],
): Cache {
  try {
    if (!isObject(instance) || targets.has(instance) || hasNestedTables(instance)) return instance;
    const library =
      importedLibrary ?? (untestedLibraries.length > 0 ? chooseAdapter(instance)?.name : undefined);
    if (library !== undefined && untestedLibraries.includes(library))
      countLookups(instance, { ...site, library });
    else
      startObserving(instance, requireAdapter(instance, undefined), undefined, site, () => site.name, true);
  } catch {
    // The cache works, unwatched.
  }
  return instance;
}

function startObserving(
  existing: object,
  adapter: ChosenAdapter,
  maxSize: number | undefined,
  site: Partial<CacheSite>,
  getDefaultName: () => string,
  isFound = false,
): void {
  const names = getAliases(existing);
  const tracker = new CacheTracker((reason) => {
    unobserve(existing);
    // The application did not ask to observe a cache that the plugin found.
    if (reason && !isFound) warnUnwatched(name, reason);
  });
  const attachment = adapter.attach(existing as never, tracker);
  const name: string = site.name ?? attachment.metadata?.name ?? getDefaultName();
  const target = createObservedTarget(attachment, tracker, { ...site, name }, adapter.name);
  try {
    tracker.open(attachment, maxSize);
  } catch (error) {
    attachment.detach();
    throw error;
  }

  // Weak, because lodash's `cache` may be replaced, and the old one must be free to go.
  const refs = names.map((alias) => createWeakRef(alias));
  for (const alias of names) {
    targets.set(alias, target);
    observations.set(alias, createDisposer(refs, attachment, tracker, target));
  }
  register(existing, target);
}

function createDisposer(
  names: Ref<object>[],
  attachment: Attachment,
  tracker: CacheTracker,
  target: Target,
): () => void {
  return (): void => {
    for (const name of names.map((ref) => ref.deref()).filter(isObject)) {
      observations.delete(name);
      targets.delete(name);
    }
    attachment.detach();
    tracker.close();
    unregisterCache(target);
  };
}

/**
 * Undoes `observe`. It does nothing to a cache that is not observed.
 *
 * @returns The cache that it was given.
 */
export function unobserve<Cache extends object>(existing: Cache): Cache {
  if (isObject(existing)) for (const name of getAliases(existing)) observations.get(name)?.();
  return existing;
}
