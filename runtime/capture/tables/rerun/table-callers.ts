import {
  type Caller,
  hasSameArguments,
  hasSameFunction,
  listCallerObjects,
  toCaller,
} from '../../../adapters/recording/caller.js';
import { CallerLog } from '../../../adapters/recording/caller-log.js';
import type { TableEntry } from '../table-tracker.js';

/**
 * The outermost calls of a table's function. An entry knows the call that computed it, and repeating that reaches
 * the nested calls, so these are the only other calls that Verify needs.
 */
export class TableCallers {
  /** The calls that hit an entry which another call had computed. */
  readonly served: CallerLog = new CallerLog();
  /** The latest call, if it missed or hit an empty cell. It may have left no entry. */
  latest: { caller: Caller; key: unknown } | undefined;
  readonly #misses = new WeakSet<Caller>();
  #lastMiss: Caller | undefined;
  #lastServed: Caller | undefined;

  recordMiss(caller: Caller, key: unknown): void {
    this.#misses.add(caller);
    this.#lastMiss = caller;
    this.latest = { caller, key };
  }

  recordHit(
    entry: TableEntry | undefined,
    key: unknown,
    fn: unknown,
    self: unknown,
    args: readonly unknown[],
  ): void {
    this.latest = entry ? undefined : { caller: toCaller(fn, self, args), key };
    const caller = entry?.caller;
    if (entry && !(caller && hasSameFunction(caller, fn, self) && hasSameArguments(caller, args))) {
      this.served.add(entry, fn, self, args);
      this.#lastServed = this.served.get(entry).at(-1);
    }
  }

  /** Returns the objects that still exist of the last call that missed, and of the last that another call's entry served. */
  listLatestObjects(): object[] {
    return [this.#lastMiss, this.#lastServed].flatMap((caller) => listCallerObjects(caller ?? []));
  }

  isOutermost(caller: Caller): boolean {
    return this.#misses.has(caller);
  }
}
