import { UnreadableStateError } from '../state/fields.js';

/** Routine walks may take this many steps for each operation, after an initial allowance. */
const AUDIT_STEPS_PER_OPERATION = 1;
const INITIAL_AUDIT_STEPS = 20_000;
/** A walk has a fixed cost too, so after that allowance even a tiny cache has this many operations between two. */
const MIN_AUDIT_INTERVAL = 32;
/** The same for the walks that a broken or an unusual structure needs. That allowance also refills with time. */
const STEPS_PER_OPERATION = 128;
const STEPS_PER_MILLISECOND = 200;
const MAX_STEPS = 2_000_000;

/** Limits the O(n) walks of one cache to a constant number of steps for each operation. */
export class WalkBudget {
  #auditSteps = INITIAL_AUDIT_STEPS;
  #steps = MAX_STEPS;
  #refillTime = performance.now();

  /** Adds one operation's allowance. Returns true, and spends it, if it now covers a routine walk of `size` entries. */
  isAuditDue(size: number): boolean {
    this.#steps = Math.min(MAX_STEPS, this.#steps + STEPS_PER_OPERATION);
    this.#auditSteps = Math.min(
      INITIAL_AUDIT_STEPS + size,
      this.#auditSteps + Math.min(AUDIT_STEPS_PER_OPERATION, (size + 1) / MIN_AUDIT_INTERVAL),
    );
    if (this.#auditSteps <= size) return false;
    this.#auditSteps -= size + 1;
    return true;
  }

  /** Throws if earlier walks have exhausted the budget. */
  spend(stepCount: number): void {
    if (this.#steps < 0) {
      const now = performance.now();
      this.#steps = Math.min(
        MAX_STEPS,
        this.#steps + Math.max(0, now - this.#refillTime) * STEPS_PER_MILLISECOND,
      );
      this.#refillTime = now;
      if (this.#steps < 0) throw new UnreadableStateError('The budget for walking the cache is exhausted');
    }
    this.#steps -= stepCount;
  }
}
