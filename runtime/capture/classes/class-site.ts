import { CountedCache } from '../../adapters/recording/counted-cache.js';
import { RATE_LIMIT_RESET_MS, RateLimiter } from '../../adapters/recording/rate-limiter.js';
import { isObject } from '../../cache/is-object.js';
import type { Target } from '../../cache/probe.js';
import { register, registryListeners, targets } from '../../cache/registry.js';
import { unregisterCache } from '../../cache/unregister-cache.js';
import { isProxy } from '../values/proxy.js';
import { AccessCounter } from './access-counter.js';
import { type ClassInstance, ClassMonitor } from './class-monitor.js';
import type { ClassSpec, RootReader } from './class-spec.js';
import { GuardedLookups } from './guarded-lookups.js';
import { ClosureInstance, findInstanceSite, owners } from './instances.js';
import type { MethodHooks } from './method-hooks.js';
import { readStateProperty } from './state/fields.js';

const MAX_SCANNED_INSTANCES = 8;
const SHARED_REASON =
  'These instances are Proxies, or were created while the class exceeded the rate limit. They are only counted, together.';

const monitorsByTarget = new WeakMap<Target, ClassMonitor>();

export function findClassMonitor(target: Target | undefined): ClassMonitor | undefined {
  return target && monitorsByTarget.get(target);
}

/**
 * One cache class or factory of the source, with all its instances. Each call of a transformed method gets its hooks
 * from `find`, or the first time from `attach`.
 */
export class ClassSite {
  /** The hooks that `find` returned last. A helper function, which has no instance, calls these. */
  active: MethodHooks | undefined;
  /** The instances that are only counted in this task, and their hooks. A scan of a few is faster than a WeakMap. */
  readonly #countedInstances: unknown[] = [];
  readonly #counters: AccessCounter[] = [];
  readonly #limiter = new RateLimiter(() => this.#endTask());
  readonly #monitors = new WeakMap<object, ClassMonitor>();
  readonly #used = new Set<ClassMonitor>();
  #shared: { cache: CountedCache; counter: AccessCounter; instances: WeakSet<object> } | undefined;

  constructor(readonly spec: ClassSpec) {
    this.#limiter.isOfDependency = spec.metadata.dependency !== undefined;
  }

  /** Returns the hooks of an attached instance. It is small enough to be inlined. */
  find(instance: unknown): MethodHooks | undefined {
    const instances = this.#countedInstances;
    for (let index = 0; index < instances.length; index++) {
      if (instances[index] !== instance) continue;
      const counter = this.#counters[index];
      if (counter !== this.active) this.active = counter;
      return counter;
    }
    return this.#findHooks(instance);
  }

  /** Starts to watch an instance. Returns undefined if there is no watcher, or if an adapter watches it. */
  attach(instance: unknown, reader?: RootReader): MethodHooks | undefined {
    if (registryListeners.size === 0 || !isObject(instance) || targets.has(instance)) return undefined;
    try {
      const isUnreadable = isProxy(instance);
      const closure = !isUnreadable && instance instanceof ClosureInstance ? instance : undefined;
      const owner = closure?.owner ?? instance;
      if (targets.has(owner)) return undefined;
      const { capacity, roots } = this.spec;
      if (
        capacity?.isInSubclass &&
        (isUnreadable || reader?.(instance as never, roots.length, readStateProperty) === undefined)
      )
        return undefined;
      owners.add(owner);
      if (isUnreadable || this.#limiter.isExceeded) this.#getShared().instances.add(instance);
      else {
        const site = findInstanceSite(owner) ?? this.spec.metadata;
        this.watch({ instance, owner, reader: closure?.reader ?? reader, site });
      }
    } catch {
      // The stack is full, or the budget for Proxy checks is exhausted. The next call tries again.
    }
    return this.#findHooks(instance);
  }

  /** @param owner The methods of a cache whose state is a module's variables. */
  createInstance(reader: RootReader, owner?: object): object {
    return new ClosureInstance(reader, owner);
  }

  /** Records the object that a factory returns for `instance`. */
  setOwner(instance: object, owner: unknown): void {
    if (!isObject(owner)) return;
    (instance as ClosureInstance).owner = owner;
    owners.add(owner);
    const monitor = this.#monitors.get(instance);
    if (!monitor) return;
    monitor.source.owner = owner;
    targets.set(owner, monitor.target);
  }

  /** Reads the entries of an instance, and registers it. */
  watch(source: ClassInstance): ClassMonitor {
    const monitor = new ClassMonitor(this.spec, source);
    this.#monitors.set(source.instance, monitor);
    monitorsByTarget.set(monitor.target, monitor);
    register(source.owner, monitor.target);
    return monitor;
  }

  /** Ends the watching of an instance. */
  release(instance: object): void {
    const monitor = this.#monitors.get(instance);
    if (!monitor) return;
    this.#monitors.delete(instance);
    targets.delete(monitor.source.owner);
    monitor.tracker.publish();
    unregisterCache(monitor.target);
  }

  #findHooks(instance: unknown): MethodHooks | undefined {
    try {
      const monitor = this.#monitors.get(instance as object);
      const isShared = this.#shared?.instances.has(instance as object);
      if (monitor || isShared) this.#limiter.beginTask();
      this.active = monitor ? this.#selectHooks(monitor) : isShared ? this.#shared?.counter : undefined;
      if (this.active instanceof AccessCounter && this.#counters.length < MAX_SCANNED_INSTANCES) {
        this.#counters.push(this.active);
        this.#countedInstances.push(instance);
        if (monitor && instance instanceof ClosureInstance) instance.counter = this.active;
      }
    } catch {
      this.active = undefined; // The stack is full.
    }
    return this.active;
  }

  #selectHooks(current: ClassMonitor): MethodHooks {
    let monitor = current;
    // The entries' histories are unknown after a period of counting, so the instance continues as a new cache.
    if (monitor.counter && !this.#used.has(monitor) && this.#hasRecovered(monitor)) {
      this.release(monitor.source.instance);
      monitor = this.watch(monitor.source);
    }
    this.#used.add(monitor);
    const role = monitor.runningMethod?.role;
    // An operation's nested calls must reach the same hooks as it did.
    if (role !== undefined && role !== 'compute' && role !== 'other') return monitor;
    if (!monitor.counter && monitor.store.hasUnreadableIndex()) monitor.fallBackToCounts();
    const isLimited = !this.spec.unlimited && this.#limiter.exceedsRateLimit();
    // Without hooks inside the methods, the monitor does the counting.
    return (isLimited || monitor.counter) && !this.spec.isObserved ? monitor.fallBackToCounts() : monitor;
  }

  #hasRecovered({ countedSince, isUnreadable }: ClassMonitor): boolean {
    return (
      !isUnreadable &&
      this.#limiter.hasRecovered &&
      this.#limiter.taskStartTime - countedSince >= RATE_LIMIT_RESET_MS
    );
  }

  #getShared(): { instances: WeakSet<object> } {
    if (this.#shared) return this.#shared;
    const { metadata, methods } = this.spec;
    const cache = new CountedCache({
      ...metadata,
      kind: 'cache',
      library: 'hand-written',
      lacks: { calls: SHARED_REASON },
    });
    register(cache, cache);
    this.#shared = {
      cache,
      counter: new AccessCounter(cache, methods, new GuardedLookups()),
      instances: new WeakSet(),
    };
    return this.#shared;
  }

  #endTask(): void {
    try {
      for (const monitor of this.#used) monitor.endTask();
      this.#shared?.counter.reset();
      this.#shared?.cache.publish();
    } finally {
      for (const { source } of this.#used)
        if (source.instance instanceof ClosureInstance) source.instance.counter = undefined;
      this.#used.clear();
      this.active = undefined;
      this.#countedInstances.length = this.#counters.length = 0;
    }
  }
}

/** Called once for each cache class or factory that the build plugin found, as its module loads. */
export function createClassSite(spec: ClassSpec): ClassSite {
  return new ClassSite(spec);
}
