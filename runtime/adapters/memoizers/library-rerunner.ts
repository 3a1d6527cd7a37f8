import type { Target } from '../../cache/probe.js';
import { UnrepeatableCallError } from '../../cache/unrepeatable-call-error.js';
import { isPromise } from '../../memoize/async/promise-checks.js';
import { FROM_PANEL, PENDING, RESOLVED } from '../../protocol/event-codes.js';
import { preserveRegExpStatics } from '../../protocol/regexp-statics.js';
import { getSourceText } from '../library.js';
import { hasSameArguments, resolveCaller } from '../recording/caller.js';
import { CallerLog } from '../recording/caller-log.js';
import {
  addCall,
  type BypassObserver,
  type CallList,
  type RepeatableCall,
  type Rerunner,
} from '../recording/rerunner.js';
import type { CallTracker, MemoizedCall } from './call-tracker.js';
import { type ApplyTrap, createProxyWithTrapGetter } from './function-proxy.js';
import type { AnyFunction } from './memoizer.js';
import { serializeArgs } from './seen-keys.js';
import { isCollectedValue, unwrapWeakValue } from './weak-value.js';

export const libraryRerunners: WeakMap<Target, LibraryRerunner> = new WeakMap();

/** Returns a Proxy of `memoized` whose calls go to `trap`, or during a bypass to the rerunner. */
export function createBypassableProxy(
  memoized: AnyFunction,
  trap: ApplyTrap,
  getRerunner: () => LibraryRerunner | undefined,
): AnyFunction {
  const bypassTrap: ApplyTrap = (_fn, _self, args) => getRerunner()?.runDirectly?.(...args);
  return createProxyWithTrapGetter(memoized, () => (getRerunner()?.runDirectly ? bypassTrap : trap));
}

/**
 * Runs the function of another library's memoizer. During a bypass the outer wrapper calls `runDirectly` instead of
 * the library, so even a cache that the library keeps to itself is neither read nor changed.
 */
export class LibraryRerunner implements Rerunner {
  /** Set during a bypass. */
  runDirectly: AnyFunction | undefined;
  readonly #callers = new CallerLog();
  #isAsync = false;

  /** @param arity How many arguments the library passes on. */
  constructor(
    readonly fn: AnyFunction,
    readonly target: Target,
    readonly tracker: CallTracker,
    readonly arity: number | undefined,
  ) {
    libraryRerunners.set(target, this);
  }

  get noBypassReason(): string | undefined {
    if (this.#isAsync) return 'The function is asynchronous.';
    if (this.tracker.counted) return 'Its calls exceeded the rate limit, and are only counted.';
    const usesThis = preserveRegExpStatics(() => /\bthis\b/.test(getSourceText(this.fn)));
    return usesThis ? 'The function uses `this`, which is not recorded.' : undefined;
  }

  recordCall(call: MemoizedCall, result: unknown): void {
    this.#isAsync ||= call.callbackResult !== undefined || isPromise(result);
    const entry = call.isCounted && !this.#isAsync && this.tracker.shadow.get(call.key);
    if (!entry) return;
    if (call.outcome === 'miss') this.#callers.delete(entry);
    this.#callers.add(entry, this.fn, undefined, call.args);
  }

  listCalls(): CallList {
    const list: CallList = { calls: [], skipReasons: [], isComplete: this.#callers.isComplete };
    for (const { key, flags } of this.target.list().reverse()) {
      const entry = this.tracker.shadow.get(key);
      if (!entry || flags & (FROM_PANEL | PENDING | RESOLVED)) continue;
      const callers = this.#callers.get(entry);
      for (const caller of callers.length > 0 ? callers : [undefined])
        addCall(list, () => this.#createCall(key, resolveCaller(caller).args));
    }
    return list;
  }

  bypass(observer: BypassObserver): () => void {
    /** Replaces the library's cache once the run has been cut off. */
    const results = new Map<string, unknown>();
    this.runDirectly = (...allArguments) => {
      const args = allArguments.slice(0, this.arity);
      observer.onCall();
      if (!observer.isBypassing) {
        const key = serializeArgs(args);
        if (!results.has(key)) results.set(key, this.fn(...args));
        return results.get(key);
      }
      const result = this.fn(...args);
      const entry = this.target.createCallKey && this.tracker.shadow.get(this.target.createCallKey(args));
      if (entry)
        observer.onResult(result, unwrapWeakValue(entry.value), () => this.#createCall(entry.key, args));
      return result;
    };
    return () => {
      this.runDirectly = undefined;
    };
  }

  #createCall(key: unknown, args: unknown[]): RepeatableCall {
    const { shadow } = this.tracker;
    const entry = shadow.get(key);
    const [computing] = entry ? this.#callers.get(entry) : [];
    return {
      key,
      args,
      cause: computing && !hasSameArguments(computing, args) ? 'arguments' : undefined,
      getCachedResult(): unknown {
        if (!entry || shadow.get(key) !== entry || isCollectedValue(entry.value))
          throw new UnrepeatableCallError('The entry has been removed or garbage-collected.');
        return unwrapWeakValue(entry.value);
      },
      run: () => this.fn(...args),
    };
  }
}
