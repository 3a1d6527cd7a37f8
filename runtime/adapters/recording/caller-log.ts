import { type Caller, hasSameArguments, hasSameFunction, toCaller } from './caller.js';

const MAX_CALLERS_PER_ENTRY = 32;

/** By entry, the distinct calls that used it, for Verify to repeat. They are released with the entry. */
export class CallerLog {
  /** False once a call has been omitted. */
  isComplete = true;
  readonly #callers = new WeakMap<object, Caller[]>();

  add(entry: object, fn: unknown, self: unknown, args: readonly unknown[]): void {
    const callers = this.#callers.get(entry);
    if (callers === undefined) this.#callers.set(entry, [toCaller(fn, self, args)]);
    else if (callers.some((caller) => hasSameFunction(caller, fn, self) && hasSameArguments(caller, args)))
      return;
    else if (callers.length < MAX_CALLERS_PER_ENTRY) callers.push(toCaller(fn, self, args));
    else this.isComplete = false;
  }

  get(entry: object): readonly Caller[] {
    return this.#callers.get(entry) ?? [];
  }

  delete(entry: object): void {
    this.#callers.delete(entry);
  }
}
