import { METADATA_CHANGE } from '../../protocol/event-codes.js';
import { excludedCall, MemoizedCall, NO_KEY, THREW } from './call-tracker.js';
import { FunctionMonitor, markInner } from './function-monitor.js';
import type { AnyFunction, FunctionMetadata } from './memoizer.js';
import { MAX_SEEN_KEYS, type SeenKey, SeenKeys, serializeArgs } from './seen-keys.js';
import { SelectorInputs } from './selector-inputs.js';

const UNKNOWN_INPUTS = Symbol('inputs not known');

/** `args` collects the results of the input selectors. */
class SelectorCall extends MemoizedCall {
  constructor(
    readonly selectorArgs: unknown[],
    readonly runCountBefore: unknown,
  ) {
    super([]);
  }
}

export interface SelectorOptions {
  /** For a selector whose result function is the library's own: returns how often that has run. */
  getRunCount?: () => unknown;
  /** The selector may return undefined without a lookup, as re-reselect does for an invalid cache key. */
  maySkipLookup?: boolean;
}

/**
 * Records the calls of a selector. Its key is what its inputs return, which are its result function's arguments.
 * After the last input has returned, all that reselect runs apart from the result function is a development check.
 */
export class SelectorMonitor {
  readonly #monitor: FunctionMonitor;
  readonly #seen: SeenKeys;
  readonly #inputCount: number;
  readonly #inputs = new SelectorInputs(() => this.#monitor.tracker.report(METADATA_CHANGE));
  /** From the selector's own arguments to the key that they gave. reselect skips the inputs when they repeat. */
  readonly #keysByArgs = new Map<string, SeenKey>();

  constructor(resultFunction: AnyFunction, inputCount: number) {
    this.#monitor = new FunctionMonitor(resultFunction, { mayReplacePromises: true });
    this.#seen = new SeenKeys(this.#monitor.tracker);
    this.#inputCount = inputCount;
  }

  /** Returns the function to give to the library in place of `input`. */
  createInput(input: AnyFunction): AnyFunction {
    const monitor = this.#monitor;
    const inputs = this.#inputs;
    const index = inputs.add(input);
    const begin = (): MemoizedCall | undefined => {
      inputs.enter(index);
      return monitor.tracker.call;
    };
    const collect = (call: MemoizedCall | undefined, result: unknown): void => {
      inputs.exit();
      if (!call || result === THREW || call.args.length >= this.#inputCount) return;
      call.args = [...call.args, result];
      if (call.args.length === this.#inputCount) excludedCall.isRunning = true;
    };
    return markInner(monitor.intercept(input, begin, collect));
  }

  /** Returns the function to give to the library in place of the result function. */
  createResultFunction(): AnyFunction {
    const monitor = this.#monitor;
    const beginRun = (args: unknown[]): { refresh?: MemoizedCall; wasChecking: boolean } => {
      const { call } = monitor.tracker;
      const wasChecking = excludedCall.isRunning;
      const isUndecided = call !== undefined && call.outcome === undefined;
      if (isUndecided && (!wasChecking || args.every((arg, index) => Object.is(arg, call.args[index])))) {
        excludedCall.isRunning = !call.isCounted;
        monitor.recordMiss(call);
      } else if (!wasChecking) return { refresh: monitor.beginRefresh(args), wasChecking };
      return { wasChecking };
    };
    return markInner(
      monitor.intercept(monitor.fn, beginRun, ({ refresh, wasChecking }, result) => {
        excludedCall.isRunning = wasChecking;
        if (refresh) monitor.endCall(refresh, result);
      }),
    );
  }

  /** Registers the cache, and returns the function that callers get in place of `selector`. */
  open(selector: AnyFunction, metadata: FunctionMetadata, options: SelectorOptions): AnyFunction {
    const monitor = this.#monitor;
    const { getRunCount } = options;
    const endCall = (call: SelectorCall, result: unknown): void => {
      this.#inputs.exit();
      excludedCall.isRunning = !call.isCounted;
      const isAccess = result !== THREW && this.#resolveKey(call, result, options);
      if (isAccess && getRunCount && getRunCount() !== call.runCountBefore) monitor.recordMiss(call);
      monitor.endCall(call, isAccess ? result : THREW);
    };
    const beginCall = (args: unknown[]): SelectorCall => {
      this.#inputs.beginCall();
      return monitor.beginCall(new SelectorCall(args, getRunCount?.()));
    };
    const proxy = monitor.intercept(selector, beginCall, endCall);
    const graph = this.#inputs.open(proxy, metadata);
    return monitor.open(proxy, this.#seen, { ...metadata, isSelector: true, graph });
  }

  /** Sets `call.key`. Returns false if the call made no lookup. */
  #resolveKey(call: SelectorCall, result: unknown, { maySkipLookup }: SelectorOptions): boolean {
    const keys = this.#keysByArgs;
    const seen = this.#seen;
    const argsText = serializeArgs(call.selectorArgs);
    if (call.args.length === this.#inputCount) {
      if (call.key === NO_KEY) call.key = seen.getKey(call.args);
      if (keys.size >= MAX_SEEN_KEYS) keys.clear();
      keys.set(argsText, call.key as SeenKey);
    } else if (call.outcome === undefined) {
      if (maySkipLookup && result === undefined && !keys.has(argsText)) return false;
      const key = keys.get(argsText) ?? seen.findKeyByValue(result) ?? seen.getKey([UNKNOWN_INPUTS]);
      call.key = key;
      call.args = key.args();
    }
    return true;
  }
}
