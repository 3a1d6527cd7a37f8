import { resolveCaller } from '../../../adapters/recording/caller.js';
import {
  addCall,
  type BypassObserver,
  type CallList,
  type RepeatableCall,
  type Rerunner,
} from '../../../adapters/recording/rerunner.js';
import type { Probe } from '../../../cache/probe.js';
import { UnrepeatableCallError } from '../../../cache/unrepeatable-call-error.js';
import { swapInCopies } from '../../../capture/isolation.js';
import { servedCalls } from '../../../capture/served-calls.js';
import type { FunctionCache } from '../../../memoize/function-cache.js';
import type { FunctionTarget } from '../../../memoize/function-target.js';
import { getKeyArguments, hasSameParts } from '../../../memoize/keys.js';
import { FROM_PANEL, KIND_BITS, PENDING, PINNED, RETURN } from '../../../protocol/event-codes.js';

function copyTable(table: object): object {
  const copy = Object.assign(Object.create(Object.getPrototypeOf(table)), table);
  swapInCopies(copy);
  return copy;
}

/** Runs the function of this package's `memoize`. A bypass gives a copy of its cache a capacity of 0. */
export class MemoizeRerunner implements Rerunner {
  readonly hasAllLookups = true;

  constructor(readonly target: FunctionTarget) {}

  get noBypassReason(): string | undefined {
    return this.target.core.isAsync ? 'The function is asynchronous.' : undefined;
  }

  listCalls(): CallList {
    const { target } = this;
    const served = servedCalls.get(target);
    const list: CallList = { calls: [], skipReasons: [], isComplete: served?.isComplete ?? true };
    for (const { key, flags } of target.list().reverse()) {
      if (flags & (PINNED | PENDING | FROM_PANEL)) continue;
      addCall(list, () => this.#createCall(key, target.getArguments(key)));
      for (const caller of served?.get(key as object) ?? [])
        addCall(list, () => this.#createCall(key, resolveCaller(caller).args));
    }
    return list;
  }

  bypass(observer: BypassObserver): () => void {
    const { core } = this.target;
    const original: FunctionCache = Object.assign(Object.create(core), { table: copyTable(core.table) });
    const restore = swapInCopies(core);
    core.reset();
    core.table.maxSize = 0;
    const listener: Probe = {
      record: (code, key, result) => {
        const slot = (code & KIND_BITS) === RETURN && observer.isBypassing ? original.findSlot(key) : 0;
        if (slot !== 0)
          observer.onResult(result, original.getValue(slot), () =>
            this.#createCall(original.getKey(slot), core.copyArguments(key)),
          );
        return false;
      },
    };
    core.probe = listener;
    // The cache discards what a probe throws, so the method is replaced.
    core.recordMiss = (): void => {
      observer.onCall();
      if (!observer.isBypassing) core.table.maxSize = Infinity;
    };
    return () => {
      Reflect.deleteProperty(core, 'recordMiss');
      restore();
    };
  }

  #createCall(key: unknown, args: unknown[]): RepeatableCall {
    const { target } = this;
    const { core } = target;
    const hasOtherArguments = core.keyFunction !== undefined && !hasSameParts(getKeyArguments(key), args);
    return {
      key,
      args,
      cause: hasOtherArguments ? 'arguments' : undefined,
      getCachedResult(): unknown {
        const entry = target.findEntry(key);
        if (!entry) throw new UnrepeatableCallError('The entry has been removed.');
        return entry.value;
      },
      run: () => core.fn.apply(core.self, args),
    };
  }
}
