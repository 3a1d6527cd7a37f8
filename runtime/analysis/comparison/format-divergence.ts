import { formatPlural } from '../formatting/quantities.js';
import type { RunComparison } from './compare-runs.js';
import type { Divergence, DivergenceResult, RunStep } from './divergence.js';

/** A deeper call stack is truncated in the middle. */
const MAX_CALLERS = 6;

function formatStep(step: RunStep | undefined): string {
  if (step === undefined) return 'the run had ended';
  const { label, action, value } = step;
  if (action === 'call') return `${label} was called`;
  if (action !== 'return') return `${label} ${action === 'hit' ? 'hit' : 'missed'}`;
  if (String(value).startsWith('threw ')) return `${label} ${value}`;
  return `${label} returned${value === undefined ? '' : ` ${value}`}`;
}

function formatCallers(callStack: string[]): string {
  const inner = callStack.slice(1 - MAX_CALLERS);
  return (callStack.length > MAX_CALLERS ? [callStack[0], '…', ...inner] : callStack).join(' → ');
}

/** Adds what distinguishes two steps that would otherwise read the same. */
function formatSteps({ before, after }: Divergence): string {
  const isOtherCache = before && after && before.cache !== after.cache;
  const [first, second] = [before, after].map((step) =>
    step && isOtherCache && !step.label.startsWith(step.cache)
      ? `${formatStep(step)} in ${step.cache}`
      : formatStep(step),
  );
  return first === second
    ? `In both, ${first}, but the keys differ in a part that the label does not show.`
    : `Before, ${first}. After, ${second}.`;
}

/** A run that lacks its first lookups has lower counts, and starts from another state. */
function formatLateStart(caches: RunComparison['caches'], side: 'before' | 'after'): string {
  const count = caches.reduce((sum, cache) => sum + (cache[side]?.earlierLookups ?? 0), 0);
  const run = side === 'before' ? 'earlier' : 'later';
  return count > 0
    ? ` The ${run} run does not include ${formatPlural(count, 'lookup')} from before its start.`
    : '';
}

export function formatDivergence({ divergence, caches }: RunComparison): string {
  const caveat = ' A run is anonymized, so only the pattern of hits, misses and repeated keys is compared.';
  return (
    formatOutcome(divergence) +
    (divergence.isAnonymized ? caveat : '') +
    formatLateStart(caches, 'before') +
    formatLateStart(caches, 'after')
  );
}

function formatOutcome(divergence: DivergenceResult): string {
  const lookups = formatPlural(divergence.matchedCount, 'lookup');
  if (divergence.result === 'diverged') {
    const where = divergence.within.length > 0 ? `, inside ${formatCallers(divergence.within)}` : '';
    return `The runs diverge after ${lookups}${where}. ${formatSteps(divergence)}`;
  }
  if (divergence.result === 'gap') {
    return divergence.matchedCount > 0
      ? `The runs agree for ${lookups}. Then one of them lacks events.`
      : 'One of the runs lacks its first events, so its counts may be too low.';
  }
  return divergence.matchedCount > 0
    ? `The runs agree throughout, for ${lookups}.`
    : 'The runs have no lookup to compare.';
}
