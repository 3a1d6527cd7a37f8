import { isObject } from '../cache/is-object.js';
import { checkLimits, throwInvalidOption } from '../cache/options.js';
import { targets } from '../cache/registry.js';
import { getCanonicalInstance } from './canonical-instance.js';
import type { AnyFunction, AnyOptions, FunctionCache } from './function-cache.js';
import { checkNotGenerator, checkOptions, createMemoized, createMetadata } from './memoize.js';
import type { ArgsOf, CacheMethods, Memoized, MemoizeOptions, ResultOf } from './types.js';

/** As for `memoize`. There is no `store`, because nothing identifies an instance across a restart. */
export type MemoizedOptions<Args extends unknown[] = never[], Result = never> = Omit<
  MemoizeOptions<Args, Result>,
  'store' | 'version' | 'onError' | 'initial'
> & { initial?: Iterable<readonly [args: readonly unknown[], value: unknown]> };

/** Works as a standard decorator and under `experimentalDecorators`. */
export interface MemberDecorator {
  <F extends (...args: never[]) => unknown>(
    member: F,
    context: { kind: 'method' | 'getter'; name: string | symbol },
  ): F;
  <T>(
    prototype: object,
    name: string | symbol,
    descriptor: TypedPropertyDescriptor<T>,
  ): TypedPropertyDescriptor<T>;
}

type MemberCache<Member> = Member extends (...args: never) => unknown
  ? CacheMethods<ArgsOf<Member>, ResultOf<Member>>
  : CacheMethods<[], Member>;

type CacheFinder = (instance: object) => Memoized<AnyFunction>;

/** By the wrapper that replaces a member. */
const finders = new WeakMap<object, CacheFinder>();
/** By instance and name, for `#private` members, which no prototype lists. */
const privateFinders = new WeakMap<object, Map<PropertyKey, CacheFinder>>();

/** Memoizes a method or getter, with a cache for each instance. Write `@memoized` or `@memoized({ … })`. */
export const memoized = ((...args: unknown[]): unknown => {
  if (args.length > 1) return decorate({}, args);
  const [options = {}] = args as [AnyOptions?];
  checkOptions(options);
  checkLimits(options);
  createMetadata(options, () => '');
  if (options.store)
    throw new TypeError('@memoized takes no store, which all instances would share; use memoize');
  // Every instance reads `initial`, which may be an iterator.
  const normalizedOptions = { ...options, initial: options.initial && [...options.initial] };
  return (...member: unknown[]): unknown => decorate(normalizedOptions, member);
}) as MemberDecorator &
  (<Args extends unknown[] = never[], Result = never>(
    options?: MemoizedOptions<Args, Result>,
  ) => MemberDecorator);

/** The `cache…` methods of one instance's `@memoized` method or getter. For a static one, pass the class. */
export function cacheOf<T extends object, Name extends keyof T>(
  instance: T,
  name: Name,
): MemberCache<T[Name]>;
export function cacheOf(instance: object, name: string): CacheMethods<unknown[], unknown>;
export function cacheOf(instance: object, name: PropertyKey): unknown {
  if (!isObject(instance)) throwInvalidOption('instance', 'an object', instance);
  const found = [privateFinders.get(getCanonicalInstance(instance))?.get(name)];
  for (let owner = instance; owner; owner = Object.getPrototypeOf(owner)) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, name);
    found.push(finders.get(descriptor?.get ?? descriptor?.value));
  }
  const [own, ...inherited] = [...new Set(found)].flatMap((finder) => (finder ? [finder(instance)] : []));
  if (!own) throw new TypeError(`${String(name)} is not a @memoized method or getter of this object`);
  return inherited.length > 0 ? combineWithInherited(own, inherited) : own;
}

/** An override usually calls `super`, so invalidating its cache must invalidate the inherited caches too. */
function combineWithInherited(own: Memoized<AnyFunction>, inherited: Memoized<AnyFunction>[]): object {
  const deleteInherited = (args: unknown[]): boolean =>
    inherited.map((cache) => cache.cacheDelete(...args)).includes(true);
  const methods = {
    ...own,
    cacheClear(): void {
      for (const cache of [own, ...inherited]) cache.cacheClear();
    },
    cacheDelete: (...args: unknown[]): boolean =>
      [deleteInherited(args), own.cacheDelete(...args)].includes(true),
    cacheRefresh(...args: unknown[]): unknown {
      deleteInherited(args);
      return own.cacheRefresh(...args);
    },
  };
  // `recordTrace` resolves it to the override's own cache.
  targets.set(methods, targets.get(own) as FunctionCache);
  return methods;
}

function decorate(options: AnyOptions, [target, context, descriptor]: unknown[]): unknown {
  if (typeof context === 'object') {
    const member = context as ClassMemberDecoratorContext;
    if (member.kind !== 'method' && member.kind !== 'getter') throwInvalidMember(member.name);
    const wrapper = memoizePerInstance(target as AnyFunction, member.name, options);
    if (member.private) {
      member.addInitializer(function (this: unknown): void {
        const instance = getCanonicalInstance(this as object);
        const byName = privateFinders.get(instance) ?? new Map();
        privateFinders.set(instance, byName.set(member.name, finders.get(wrapper)));
      });
    }
    return wrapper;
  }
  const legacy = descriptor as PropertyDescriptor | undefined;
  const field = legacy?.get ? 'get' : 'value';
  if (typeof legacy?.[field] !== 'function') throwInvalidMember(context);
  return { ...legacy, [field]: memoizePerInstance(legacy[field], context as PropertyKey, options) };
}

function throwInvalidMember(name: unknown): never {
  throw new TypeError(`@memoized goes on a method or getter, and ${String(name)} is neither; use memoize`);
}

function memoizePerInstance(member: AnyFunction, name: PropertyKey, options: AnyOptions): AnyFunction {
  checkNotGenerator(member, String(name));
  /** By instance, and by each Proxy around one. */
  const cachesByInstance = new WeakMap<object, { call: Memoized<AnyFunction>; cache: FunctionCache }>();
  const createInstanceCache = (instance: object): { call: Memoized<AnyFunction>; cache: FunctionCache } => {
    if (!isObject(instance))
      throw new TypeError(`${String(name)} is @memoized, so it must be called on an object`);
    const first = getCanonicalInstance(instance);
    let own = cachesByInstance.get(first);
    if (!own) {
      const owner = (typeof instance === 'function' ? instance : instance.constructor)?.name;
      const metadata = createMetadata(options, () => (owner ? `${owner}.${String(name)}` : String(name)));
      const call = createMemoized(member, options, { ...metadata, perInstance: true }, instance);
      own = { call, cache: targets.get(call) as FunctionCache };
    }
    cachesByInstance.set(first, own).set(instance, own);
    return own;
  };
  const finder: CacheFinder = (instance) => {
    const { call, cache } = cachesByInstance.get(instance) ?? createInstanceCache(instance);
    // The member runs on the object that it was called on, whose Proxy may be tracking what it reads.
    cache.self = instance;
    return call;
  };
  function wrapper(this: object, ...args: unknown[]): unknown {
    return finder(this)(...args);
  }
  finders.set(wrapper, finder);
  return Object.defineProperties(wrapper as AnyFunction, {
    name: { value: member.name },
    length: { value: member.length },
  });
}
