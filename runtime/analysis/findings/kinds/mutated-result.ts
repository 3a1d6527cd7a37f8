// A caller mutates an object that the cache holds.

import { formatTimes } from '../../formatting/quantities.js';
import type { FindingDefinition } from '../definition.js';
import { NoticeDetector, type NoticeEvidence, pauseAtNotice } from '../detection/notice-detector.js';

/** The fixes for built-in objects that change by being used, each with the term by which its notice names it. */
const SPECIFIC_FIXES = [
  [
    'the lastIndex of',
    'A regular expression with the flag g or y resumes at its lastIndex. Remove the flag, or set lastIndex to 0 after each use.',
  ],
  [
    'the bodyUsed of',
    'A body can be read only once. Cache the parsed body, or give each caller response.clone().',
  ],
  ['a cached iterator', 'An iterator can be read only once. Cache its values, as in [...iterator].'],
];

export const mutatedResult: FindingDefinition<NoticeEvidence<'mutated-result'>> = {
  kind: 'mutated-result',
  scope: 'cache',
  // Callers may be meant to mutate the result of a get-or-create function. A function has a `place` under the plugin;
  // without the plugin, its mutations are reported only if the user set checkMutation.
  createDetector: ({ kind, place: location }) =>
    new NoticeDetector(
      'mutated-result',
      ({ isRecursive }) => kind === 'cache' || (location !== undefined && !isRecursive),
    ),
  findFaultSite: pauseAtNotice('put'),
  describe: ({ count, notices }) => ({
    title: 'Shared mutable result: a caller mutated a cached value',
    evidence: `Reported ${formatTimes(count)}. Every later hit returns the mutated value.`,
    fix:
      SPECIFIC_FIXES.find(([term]) => notices.at(-1)?.message.includes(term))?.[1] ??
      'Copy the result before mutating it, as in [...result, item] instead of result.push(item), or freeze it so that the mutation throws.',
  }),
};
