import { chooseAdapter, createUnsupportedError } from '../adapters/choose-adapter.js';
import { getAliases, type ObserveOptions, observeWithAdapter } from '../adapters/observe.js';
import { isObject } from '../cache/is-object.js';
import { checkMaxSize, checkName, getCreationSite, throwInvalidOption } from '../cache/options.js';
import { targets } from '../cache/registry.js';
import { findInstanceSite, nameInstance } from './classes/instances.js';
import { observeClass } from './classes/observe-class.js';
import { describeClass } from './classes/reflection/describe-class.js';

/**
 * Puts a cache that other code made in the panel and in recordings. It changes the cache in place, alters none
 * of its results, and does nothing to one that is watched already.
 *
 * @returns The cache that it was given.
 */
export function observe<Cache extends object>(existing: Cache, options: ObserveOptions<Cache> = {}): Cache {
  if (!isObject(existing)) throw createUnsupportedError(existing);
  if (!isObject(options)) throwInvalidOption('options', 'an object such as { name }', options);
  if (getAliases(existing).some((alias) => targets.has(alias))) return existing;
  const { name, maxSize, adapter } = options;
  if (name !== undefined) checkName(name);
  if (maxSize !== undefined) checkMaxSize(maxSize);
  const getDefaultName = (): string => getCreationSite(observe);
  const description = adapter === undefined && !chooseAdapter(existing) ? describeClass(existing) : undefined;
  if (description === undefined)
    observeWithAdapter(existing, options as ObserveOptions<never>, getDefaultName);
  else if (description === 'unreachable') throw createUnsupportedError(existing, true);
  else if (description !== 'transformed')
    observeClass(existing, description, name ?? getDefaultName(), maxSize);
  // The build plugin watches it from its first operation.
  else if (name !== undefined) nameInstance(existing, { ...findInstanceSite(existing), name });
  return existing;
}
