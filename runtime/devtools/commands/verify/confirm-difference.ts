import type { RepeatableCall, Rerunner } from '../../../adapters/recording/rerunner.js';
import { BypassRun, getSkipReason, type RunOutcome } from './bypass-run.js';
import { compareResults } from './same-result.js';

export type Confirmation =
  | { type: 'differs'; cached: unknown; uncached: unknown }
  | { type: 'agrees' }
  | Extract<RunOutcome, { type: 'timeout' | 'skipped' }>;

/**
 * Decides whether the cache changes the result of `call`. A difference counts only if the function is repeatable.
 *
 * @param statefulReason Why a second run may differ for another reason than the cache. It then takes a run from an
 *   empty cache that reproduces the cached result.
 */
export function confirmDifference(
  rerunner: Rerunner,
  call: RepeatableCall,
  deadline: number,
  statefulReason: string | undefined,
): Confirmation {
  const results: unknown[] = [];
  for (const isBypassing of statefulReason ? [true, true, false] : [true, true]) {
    const run = Object.assign(new BypassRun(), { isBypassing });
    const endBypass = rerunner.bypass(run);
    const outcome = run.run(call, deadline);
    endBypass();
    if (outcome.type !== 'returned') return outcome as Confirmation;
    results.push(outcome.value);
  }
  const [uncached, repeated, fromEmptyCache] = results;
  if (compareResults(uncached, repeated) === 'different')
    return {
      type: 'skipped',
      reason: statefulReason ?? 'Two runs without the cache gave different results.',
    };
  try {
    const cached = call.getCachedResult();
    if (statefulReason && compareResults(cached, fromEmptyCache) !== 'same')
      return { type: 'skipped', reason: statefulReason };
    return compareResults(cached, uncached) === 'different'
      ? { type: 'differs', cached, uncached }
      : { type: 'agrees' };
  } catch (error) {
    return { type: 'skipped', reason: getSkipReason(error) };
  }
}
