import type { BypassObserver, RepeatableCall } from '../../../adapters/recording/rerunner.js';
import { UnrepeatableCallError } from '../../../cache/unrepeatable-call-error.js';
import { previewValue } from '../../../capture/values/preview.js';
import { compareResults } from './same-result.js';

/** How long a run that has been cut off may take to return, before its calls throw. */
const GRACE_MILLISECONDS = 100;
const ABORT = new Error('Verify has ended this call, because its time is up');

export type RunOutcome =
  | { type: 'returned'; value: unknown }
  /** The result of the nested call `call` differs from its entry. */
  | { type: 'suspect'; call: RepeatableCall }
  | { type: 'timeout' }
  | { type: 'skipped'; reason: string };

export function getSkipReason(error: unknown): string {
  return error instanceof UnrepeatableCallError ? error.message : `A call threw ${previewValue(error)}.`;
}

/** Runs calls during a bypass, and cuts each off at its deadline. */
export class BypassRun implements BypassObserver {
  isBypassing = true;
  #deadline = 0;
  #comparesNestedCalls = false;
  /** Why the run was cut off. */
  #outcome: RunOutcome | undefined;

  /** After any other outcome than `returned`, the cache is no longer empty, and the bypass must be ended. */
  run(call: RepeatableCall, deadline: number, comparesNestedCalls = false): RunOutcome {
    this.#deadline = deadline;
    this.#comparesNestedCalls = comparesNestedCalls;
    try {
      const value = call.run();
      return this.#outcome ?? { type: 'returned', value };
    } catch (error) {
      return this.#outcome ?? { type: 'skipped', reason: getSkipReason(error) };
    }
  }

  onCall(): void {
    const now = performance.now();
    if (now < this.#deadline) return;
    if (!this.isBypassing) {
      this.#outcome ??= { type: 'timeout' };
      throw ABORT;
    }
    this.#cutOff({ type: 'timeout' });
  }

  onResult(result: unknown, stored: unknown, createCall: () => RepeatableCall): void {
    if (this.isBypassing && this.#comparesNestedCalls && compareResults(result, stored) === 'different')
      this.#cutOff({ type: 'suspect', call: createCall() });
  }

  onUnavoidableHit(): void {
    this.#cutOff({ type: 'skipped', reason: 'Its lookup hits even when the cell is empty.' });
  }

  #cutOff(outcome: RunOutcome): void {
    this.#outcome = outcome;
    this.isBypassing = false;
    this.#deadline = performance.now() + GRACE_MILLISECONDS;
  }
}
