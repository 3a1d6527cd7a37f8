// React keeps the dependency array of a hook's latest miss, and reads it during the instance's next render. So an array
// that reports being read identifies the instance, in every build and without a further hook.

import type { CallRecorder } from '../../adapters/recording/call-recorder.js';
import { isObject } from '../../cache/is-object.js';
import { MOUNT } from '../../protocol/event-codes.js';
import { isProxy } from '../values/proxy.js';
import { getRenderingFiber, registerReact } from './owner.js';
import type { Instance } from './react-cache.js';
import type { ReactSite } from './react-site.js';
import { findRepeatedInstance, isStrict, trackCountedCall } from './strict-mode.js';

/** The call between `enterHook` and its factory or `exitHook`. */
let openCall: HookCall | undefined;

/** One call of `useMemo` or `useCallback`. It is the Proxy handler of the array that React is given. */
class HookCall implements ProxyHandler<unknown[]> {
  instance: Instance | undefined;
  /** While the call is open, the earlier call whose dependencies React has read. */
  previous: HookCall | undefined;
  /** While a call of `useCallback` is open, its argument. */
  callback: unknown;
  /** Undefined after a miss that repeats an earlier one. */
  #recorder: CallRecorder | undefined;

  /** @param hasDependencies False if `dependencies` only stand for an omitted argument. */
  constructor(
    readonly site: ReactSite,
    readonly dependencies: unknown[],
    readonly hasDependencies: boolean,
  ) {}

  get(_: unknown[], name: string | symbol): unknown {
    if (openCall !== this && openCall !== undefined) openCall.previous = this;
    return Reflect.get(this.dependencies, name);
  }

  has(_: unknown[], name: string | symbol): boolean {
    return name in this.dependencies;
  }

  recordHit(value: unknown): void {
    const previous = this.previous as HookCall;
    const instance = this.#resolveInstance(previous, false);
    if (instance === undefined) return;
    previous.instance = instance;
    instance.cache.recordHit(instance, value);
    // Its dependencies are the same, and unlike this call's array they are tested for a Proxy only once.
    if (isObject(value)) instance.cache.tracer.markResult(value, previous.getReadableDependencies());
  }

  beginMiss(): void {
    const { previous } = this;
    // A chain of earlier calls would retain all of their dependencies.
    this.previous = undefined;
    const instance = this.#resolveInstance(previous, true);
    if (instance === undefined) return;
    const isMount = instance !== previous?.instance;
    const before = isMount ? undefined : previous.getReadableDependencies();
    this.#recorder = instance.cache.recordMiss(
      instance,
      before,
      this.getReadableDependencies(),
      isMount ? MOUNT : 0,
    );
  }

  endMiss(hasReturned: boolean, value: unknown): void {
    const [instance, recorder] = [this.instance as Instance, this.#recorder];
    this.#recorder = undefined;
    if (recorder === undefined) {
      if (hasReturned) instance.cache.adoptResult(instance, value);
    } else if (hasReturned) instance.cache.recordResult(instance, recorder, value);
    else instance.cache.recordThrow(recorder);
    if (instance.isSampled) instance.cache.tracer.markResult(value, this.getReadableDependencies());
  }

  /** Whether React has compared the dependencies and found no change. */
  hasSameDependencies(): boolean {
    const [before, after] = [this.previous?.getReadableDependencies(), this.getReadableDependencies()];
    return (
      before?.length === after?.length &&
      after?.every((value, index) => Object.is(value, before?.[index])) === true
    );
  }

  /** Sets `instance`. Returns it, or undefined if this call is StrictMode's repeat. */
  #resolveInstance(previous: HookCall | undefined, isMiss: boolean): Instance | undefined {
    const cache = this.site.getCache();
    // A hot reload in Preact keeps the dependencies of the old module's site.
    const known = previous?.instance?.cache === cache ? previous.instance : undefined;
    const fiber = getRenderingFiber();
    if (!isStrict(fiber)) {
      this.instance = known ?? cache.createInstance(fiber);
      return this.instance;
    }
    this.instance = findRepeatedInstance(fiber, known, isMiss, isMiss && this.#hasChangedPrimitive(previous));
    if (this.instance) return undefined;
    this.instance = known ?? cache.createInstance(fiber);
    trackCountedCall(fiber, this.instance, isMiss, known === undefined);
    return this.instance;
  }

  #hasChangedPrimitive(previous: HookCall | undefined): boolean {
    const before = previous?.getReadableDependencies();
    const isChanged = (value: unknown, index: number): boolean =>
      !isObject(value) && !Object.is(value, before?.[index]);
    return before !== undefined && this.getReadableDependencies()?.some(isChanged) === true;
  }

  getReadableDependencies(): unknown[] | undefined {
    const { dependencies, hasDependencies, site } = this;
    return hasDependencies && (site.spec.hasLiteralDependencies || !isProxy(dependencies))
      ? dependencies
      : undefined;
  }
}

function wrapFactory(call: HookCall, factory: () => unknown): () => unknown {
  return (): unknown => {
    // StrictMode calls it again.
    if (openCall !== call) return factory();
    openCall = undefined;
    call.beginMiss();
    let hasReturned = false;
    let value: unknown;
    try {
      value = factory();
      hasReturned = true;
      return value;
    } finally {
      call.endMiss(hasReturned, value);
    }
  };
}

/**
 * The transform rewrites `useMemo(f, deps)` as `exitHook(useMemo(...enterHook(site, React, f, deps)))`. React DevTools
 * derives a hook's name from the stack, so no frame comes between the component and the hook.
 *
 * @param site False if the module has not been evaluated yet, as in an import cycle.
 * @param module The object that exports the hook, if the transform could name it.
 */
export function enterHook(site: ReactSite | false, module: unknown, ...args: unknown[]): unknown[] {
  const [fn, dependencies] = args;
  const hasDependencies = args.length > 1;
  openCall = undefined;
  if (!site || typeof fn !== 'function' || (hasDependencies && !Array.isArray(dependencies))) return args;
  if (!site.hasRegisteredReact) registerReact(module);
  site.hasRegisteredReact = true;
  // A new object differs on every render, as an omitted argument does.
  const call = new HookCall(site, hasDependencies ? (dependencies as unknown[]) : [{}], hasDependencies);
  if (site.spec.api === 'useMemo') args[0] = wrapFactory(call, fn as () => unknown);
  else call.callback = fn;
  args[1] = new Proxy([], call);
  openCall = call;
  return args;
}

export function exitHook<Result>(result: Result): Result {
  const call = openCall;
  if (call === undefined) return result;
  openCall = undefined;
  if (call.site.spec.api === 'useCallback' && result === call.callback && !call.hasSameDependencies()) {
    call.beginMiss();
    call.endMiss(true, result);
  } else if (call.previous) {
    // React DevTools inspects hooks with a dispatcher that compares nothing.
    call.recordHit(result);
  }
  call.previous = call.callback = undefined;
  return result;
}
