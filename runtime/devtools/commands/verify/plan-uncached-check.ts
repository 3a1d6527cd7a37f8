import type { RepeatableCall } from '../../../adapters/recording/rerunner.js';
import { describeKey } from '../../../capture/values/describe-key.js';
import { getKeyIdentity } from '../../../protocol/key-id.js';
import type { UncachedVerification } from '../../../protocol/verification.js';
import { computeCallSizes } from './call-sizes.js';
import type { EntryCheck } from './entry-check.js';
import { findUnrepeatableReason } from './repeatability.js';
import { UncachedCheck } from './uncached-check.js';

/** A recomputation of more calls than this is unlikely to finish. */
const MIN_EARLY_CALL_SIZE = 10_000_000;
const MAX_EARLY_CALLS = 8;

/**
 * Chooses the calls to run with no cache, and orders them by the sizes that `entryCheck` has shown. It sets the
 * report's `uncached`, and returns undefined if the cache cannot be bypassed.
 */
export function planUncachedCheck(entryCheck: EntryCheck, deadline: number): UncachedCheck | undefined {
  const { target, rerunner, report, inputs, agreeingKeys } = entryCheck;
  const uncached: UncachedVerification = { calls: 0, agreeing: 0, isComplete: false };
  report.uncached = uncached;
  const noBypassReason = rerunner ? rerunner.noBypassReason : 'Its library calls the function by itself.';
  if (!rerunner || noBypassReason) {
    uncached.incompleteReason = noBypassReason;
    return undefined;
  }

  const { calls, skipReasons, isComplete } = rerunner.listCalls();
  const statefulReason = target.fn && findUnrepeatableReason(target.fn);
  const isSample = report.chosen < report.entries;
  uncached.calls = calls.length + skipReasons.length;
  const incompleteReason =
    statefulReason ??
    skipReasons[0] ??
    (isSample ? 'Only a sample was chosen.' : isComplete ? undefined : 'Some calls were not recorded.');
  if (incompleteReason) uncached.incompleteReason = incompleteReason;

  const sizes = computeCallSizes(inputs);
  const sizedCalls: [call: RepeatableCall, size: number][] = [];
  for (const call of calls) {
    const key = getKeyIdentity(describeKey(call.key, target.metadata));
    // A nested call of a function with state began in a state that no longer exists.
    if ((statefulReason && !call.isOutermost) || (isSample && !inputs.has(key))) continue;
    // A recomputation that made no lookup has run with no cache already.
    if (rerunner.hasAllLookups && sizes.get(key) === 1 && !call.cause && agreeingKeys.has(key))
      uncached.agreeing++;
    else sizedCalls.push([call, sizes.get(key) ?? Number.MAX_VALUE]);
  }
  sizedCalls.sort(([, a], [, b]) => (a === b ? 0 : a - b));
  const earlyCalls = sizedCalls
    .filter(
      ([{ cause }, size]) => cause !== undefined && size > MIN_EARLY_CALL_SIZE && size !== Number.MAX_VALUE,
    )
    .slice(0, MAX_EARLY_CALLS)
    .map(([call]) => call);
  return new UncachedCheck(rerunner, uncached, {
    earlyCalls,
    calls: sizedCalls.map(([call]) => call),
    deadline,
    statefulReason,
  });
}
