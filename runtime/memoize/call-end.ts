import { reportEnd, reportFinish } from '../cache/async-context.js';
import { callStack } from '../cache/probe.js';
import { REJECTED } from '../protocol/event-codes.js';
import type { FunctionCache } from './function-cache.js';
import { getOutcome } from './promises.js';

/** Reports a RETURN or a THROW, and for a promise its FINISH too, whatever becomes of the entry. */
export function reportCallEnd(cache: FunctionCache, kind: number, key: unknown, result: unknown): void {
  const { flags, value, settled } = getOutcome(result);
  const fields = reportEnd(cache.probe, kind | flags, key, value, callStack.depth);
  // The cache listens to this promise already, so listening again hides no rejection.
  if (fields) {
    settled?.then(
      (outcome) => reportFinish(cache.probe, 0, key, outcome, fields),
      (error) => reportFinish(cache.probe, REJECTED, key, error, fields),
    );
  }
}
