// A recursion with no cache computes the same subproblems again. See capture/recursions/call-comparer.ts for the rule.

import * as Code from '../../../protocol/event-codes.js';
import type { CacheDescriptor } from '../../../protocol/events.js';
import { formatCount, formatTimes } from '../../formatting/quantities.js';
import type { FindingDefinition } from '../definition.js';
import {
  formatOverlap,
  listRepeatedCalls,
  OverlapDetector,
  type OverlapEvidence,
} from '../detection/overlap-detector.js';
import { type Advice, formatList, getIdentifier } from '../message.js';

type NotMemoizedEvidence = OverlapEvidence<'not-memoized'>;

/** Returns a sentence on what a memo would save. */
function describeSaving({ callCount, distinctCount, flags }: NotMemoizedEvidence): string {
  if (flags & Code.TRUNCATED) return 'A memo would run the body once for each distinct argument.';
  // Rounded down, so that it never reads 100%.
  const percent = Math.floor((1000 * (callCount - distinctCount)) / callCount) / 10;
  return `A memo would run the body ${formatTimes(distinctCount)} and save ${formatCount(callCount - distinctCount)} computations (${percent}%).`;
}

function getAdvice({ flags }: NotMemoizedEvidence, meta: CacheDescriptor): Advice {
  const { form = 'variable', signature = '(…)', destructures } = meta.uncached ?? {};
  const name = meta.name.startsWith('#') ? meta.name : getIdentifier(meta);
  const isStructural = destructures || flags & Code.COPIED_ARGUMENTS;
  const options = `{ maxSize: Infinity${isStructural ? ", key: 'structural'" : ''} }`;
  const prefix = { variable: 'const ', field: '', 'static-field': 'static ', property: '' }[form];
  const [fix, definition] =
    form === 'property'
      ? [
          'Replace the method on its object, so that the recursive calls reach the memo too.',
          `object.${name} = memoize(object.${name}.bind(object), ${options});`,
        ]
      : [
          form === 'variable'
            ? 'Define it with memoize, above its first call, so that the recursive calls reach the memo too.'
            : 'Make the method a field that holds a memoized function, so that the recursive calls reach the memo too.',
          `${prefix}${name} = memoize(${signature} => {\n  // The body of ${name}, unchanged.\n}, ${options});`,
        ];
  const clearing =
    flags & Code.VARIES_BETWEEN_RUNS
      ? ` Its results also depend on an input that changes between outermost calls, so call ${name}.cacheClear() before each.`
      : '';
  return { fix: fix + clearing, code: `import { memoize } from 'lru-lens';\n${definition}` };
}

export const notMemoized: FindingDefinition<NotMemoizedEvidence> = {
  kind: 'not-memoized',
  scope: 'cache',
  appliesToUncached: true,
  createDetector({ uncached }) {
    if (!uncached || uncached.lookupLine !== undefined) return undefined;
    return new OverlapDetector('not-memoized', uncached.sideEffectLine !== undefined);
  },
  listCalls: listRepeatedCalls,
  // It has no miss to pause on.
  findFaultSite: () => undefined,
  describe(evidence, meta, formatCall) {
    const { flags, repeatedCalls } = evidence;
    const sideEffectLine = meta.uncached?.sideEffectLine;
    const examples =
      repeatedCalls.length > 0 ? `, such as ${formatList(repeatedCalls.slice(0, 3).map(formatCall))}` : '';
    const sentences = [
      `Calls with equal arguments were computed again, with equal results${examples}.`,
      flags & Code.OVERLAPS_BETWEEN_RUNS && 'They repeat mostly between outermost calls.',
      describeSaving(evidence),
      sideEffectLine !== undefined &&
        `A hit would also skip the side effect${sideEffectLine > 0 ? ` on line ${sideEffectLine}` : ''}.`,
      flags & Code.OBJECT_RESULTS &&
        'Its callers would share each returned object, so they must not mutate it.',
    ];
    return {
      title: `Not memoized: ${formatOverlap(evidence)}`,
      evidence: sentences.filter(Boolean).join(' '),
      ...getAdvice(evidence, meta),
    };
  },
};
