// Verify's results are emitted as NOTICE events, so that findings and traces include them.

import { keyMatchesArguments } from '../../../adapters/recording/call-recorder.js';
import type { Target } from '../../../cache/probe.js';
import { describeKey } from '../../../capture/values/describe-key.js';
import { openProxy } from '../../../capture/values/open-proxy.js';
import { previewValue } from '../../../capture/values/preview.js';
import { formatCount } from '../../../capture/values/text.js';
import type { Verification } from '../../../protocol/commands.js';
import { NOTICE } from '../../../protocol/event-codes.js';
import type { Notice } from '../../../protocol/events.js';
import { DIFFERENCE_TOPICS } from '../../../protocol/verification.js';
import type { StaleEntry } from './entry-check.js';
import type { UncachedCheck } from './uncached-check.js';

const MAX_ARGUMENTS_LENGTH = 200;

function emitNotice(target: Target, key: unknown, notice: Notice): void {
  target.probe?.record(NOTICE, key, notice, 0);
}

export function reportEntryResult(
  target: Target,
  report: Verification,
  deepest: StaleEntry | undefined,
): void {
  const { checked, differing, entries, unknown } = report;
  if (deepest?.isMisread) {
    const { stored, now } = deepest.difference;
    emitNotice(target, deepest.entry.key, {
      topic: 'misread-entry',
      message: `its entry holds ${now}, but a hit returns ${stored}`,
    });
  } else if (deepest) {
    const { stored, now, threw } = deepest.difference;
    const count = `${formatCount(differing)} ${differing === 1 ? 'differs' : 'differ, and this is the deepest'}`;
    const message = `it is stored as ${stored}, and now ${threw ? 'throws' : 'gives'} ${now}. Of the ${formatCount(checked)} entries checked, ${count}`;
    emitNotice(target, deepest.entry.key, { topic: 'stale', message });
  } else if (checked === entries && unknown === 0) {
    emitNotice(target, undefined, { topic: 'verified', message: 'every entry is what the function gives' });
  }
}

/** Completes the report of `check`, and emits a notice if it proves that the cache changes a result, or none. */
export function reportUncachedResult(target: Target, { report, difference }: UncachedCheck): void {
  const preview = (value: unknown): string => previewValue(value, openProxy);
  if (difference) {
    const { key, cause, args } = difference.call;
    const fullText = args.map(preview).join(', ');
    const text =
      fullText.length > MAX_ARGUMENTS_LENGTH ? `${fullText.slice(0, MAX_ARGUMENTS_LENGTH)}…` : fullText;
    const [cached, uncached] = [difference.cached, difference.uncached].map(preview);
    report.difference = { key: describeKey(key, target.metadata), args: text, cached, uncached };
    const prefix = !keyMatchesArguments(key, args) ? `called with (${text}), ` : '';
    const subject =
      cause === 'arguments'
        ? `its entry also serves the arguments (${text}), which give`
        : `${prefix}it returns`;
    const message = `${subject} ${cached} with the cache and ${uncached} without it`;
    emitNotice(target, key, { topic: DIFFERENCE_TOPICS[cause ?? 'unknown'], message });
  } else if (report.calls > 0 && report.agreeing === report.calls && !report.incompleteReason) {
    report.isComplete = true;
    const calls =
      report.calls === 1 ? 'its only call returns' : `all ${formatCount(report.calls)} calls return`;
    emitNotice(target, undefined, {
      topic: 'uncached-agrees',
      message: `${calls} the same without the cache`,
    });
  }
}
