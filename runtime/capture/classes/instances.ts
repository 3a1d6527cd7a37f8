import { isObject } from '../../cache/is-object.js';
import type { CacheMetadata } from '../../protocol/events.js';
import type { RootReader } from './class-spec.js';
import type { MethodHooks } from './method-hooks.js';

export type InstanceSite = Pick<CacheMetadata, 'name' | 'place' | 'dependency'>;

/** Stands for one run of a factory or a module whose variables are a cache's state. */
export class ClosureInstance {
  /** Its hooks while it is only counted, until the task ends. Transformed code reads this before it calls `find`. */
  counter: MethodHooks | undefined;

  /** @param owner The object whose methods the application calls. */
  constructor(
    readonly reader: RootReader,
    public owner: object | undefined,
  ) {}
}

const sitesByInstance = new WeakMap<object, InstanceSite>();
/** The objects that the application holds for the transformed caches. */
export const owners: WeakSet<object> = new WeakSet();

/** Records the variable that receives `value`, in case it is a cache. The last name before its first operation counts. */
export function nameInstance<T>(value: T, site: InstanceSite): T {
  if (isObject(value)) sitesByInstance.set(value, site);
  return value;
}

export function findInstanceSite(owner: object): InstanceSite | undefined {
  return sitesByInstance.get(owner);
}

/** Whether `value` is a transformed cache that has had an operation, or that a transformed factory has returned. */
export function isClassInstance(value: unknown): boolean {
  return isObject(value) && owners.has(value);
}
