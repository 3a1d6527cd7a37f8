// Describes how the script exited.
import { formatCount } from '../../../runtime/analysis/formatting/index.js';
import { type CacheDescriptor, formatKeyLabel } from '../../../runtime/protocol/index.js';
import type { Timeline } from '../../../runtime/replay/index.js';
import { findDeepestCalls, findOpenCalls } from '../report/open-calls.js';
import type { Report } from '../report/report.js';
import type { ReportContext } from '../terminal/print-report.js';
import { SCRIPT_SOURCE_ID } from './recording.js';
import type { Outcome } from './supervise.js';

/** Node's exit code for an unsettled top-level await. */
const UNSETTLED_AWAIT_EXIT_CODE = 13;
const CALLS_PER_END = 3;
const MAX_LABEL_LENGTH = 60;
/** An overflow with fewer memoized calls than this on the stack happened in other code. */
const MIN_OVERFLOW_DEPTH = 200;

const isOverflow = ({ status }: Outcome): boolean =>
  /^RangeError: Maximum call stack/.test(status?.thrown ?? '');

export function describeExit(outcome: Outcome): string {
  const { code, signal, status } = outcome;
  if (signal) return signal === 'SIGINT' ? 'interrupted by SIGINT' : `terminated by ${signal}`;
  if (code === null) return 'terminated';
  if (isOverflow(outcome)) return 'stack overflow';
  if (status?.thrown !== undefined) return `uncaught exception, exit code ${code}`;
  return code === UNSETTLED_AWAIT_EXIT_CODE && status?.isDrained
    ? 'unsettled top-level await, exit code 13'
    : `exit code ${code}`;
}

/** Formats a call stack as `f(9) → f(8) → f(7) → … 12 more … → f(2)`. */
function formatCallChain(calls: number[], { log, caches }: Timeline): string {
  const formatCall = (index: number): string => {
    const text = formatKeyLabel(
      caches.get(log.getCacheId(index)) as CacheDescriptor,
      log.getFields(index)?.args ?? log.getKey(index) ?? '',
    );
    return text.length > MAX_LABEL_LENGTH ? `${text.slice(0, MAX_LABEL_LENGTH)}…)` : text;
  };
  const hidden = calls.length - CALLS_PER_END * 2;
  if (hidden < 2) return calls.map(formatCall).join(' → ');
  const [outer, inner] = [calls.slice(0, CALLS_PER_END), calls.slice(-CALLS_PER_END)].map((ends) =>
    ends.map(formatCall),
  );
  return [...outer, `… ${formatCount(hidden)} more …`, ...inner].join(' → ');
}

/** Describes the call stack at an interrupt or a stack overflow, unless a finding already does. */
export function createAlerts(
  outcome: Outcome,
  timeline: Timeline,
  { findings }: Report,
): ReportContext['alerts'] {
  const { status, isFull } = outcome;
  if (status?.frames?.length) {
    const [innermost, ...callers] = new Set(status.frames);
    const from =
      callers.length > 0 ? [`Called from ${callers.slice(0, CALLS_PER_END).join(', from ')}.`] : [];
    const running = isFull ? [] : findOpenCalls(timeline, SCRIPT_SOURCE_ID);
    const isKnown =
      running.length > 0 && !timeline.getLatestState(timeline.log.getCacheId(running[0]))?.isCountsOnly;
    // The innermost calls of a busy recursion with no cache are only counted.
    const { calls = 0, recordedCalls = 0 } =
      (isKnown &&
        timeline.getLatestState(timeline.log.getCacheId(running[running.length - 1]))?.callCounts?.fields) ||
      {};
    const ending = recordedCalls < calls ? ' → …' : '.';
    return [
      [
        `Interrupted in ${innermost}`,
        ...from,
        ...(isKnown ? [`Calls in progress: ${formatCallChain(running, timeline)}${ending}`] : []),
      ],
    ];
  }
  if (!isOverflow(outcome) || isFull || findings.some(({ kind }) => kind === 'cycle')) return [];
  const calls = findDeepestCalls(timeline, SCRIPT_SOURCE_ID);
  if (calls.length < MIN_OVERFLOW_DEPTH) return [];
  return [
    [
      `Stack overflow at a recursion depth of ${formatCount(calls.length)}, with no cycle`,
      `${formatCallChain(calls, timeline)}.`,
      'If these arguments are past the base case, fix the base case. If the recursion is correct but deep, use memoize with stackSafe: true, fill the cache bottom-up, or start lru-lens with node --stack-size. The maximum depth is different without lru-lens.',
    ],
  ];
}
