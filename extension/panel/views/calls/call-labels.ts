import {
  type CallCompletion,
  type CallKind,
  type CallTree,
  CHILDREN_MISSING,
  REPEATED,
  UNCACHED,
} from '../../../../runtime/analysis/calls/index.js';
import { formatKeyLabel } from '../../../../runtime/protocol/index.js';
import { type CacheKey, createViewKeyNames, type KeyNames } from '../../ui/format/key-names.js';
import { formatDuration, formatPlural } from '../../ui/format/quantities.js';

export interface CallBadge {
  text: string;
  tone: 'hit' | 'miss' | 'put' | 'eviction' | 'neutral';
  title: string;
  /** The symbol in the flame chart, so that colour is not the only indicator. */
  mark: string;
}

export const KIND_BADGES: Record<CallKind, CallBadge> = {
  hit: { text: 'hit', tone: 'hit', mark: '✓', title: 'Served from the cache' },
  first: { text: 'computed', tone: 'put', mark: '', title: 'A miss: the first computation of this key' },
  unknown: {
    text: 'computed?',
    tone: 'put',
    mark: '?',
    title: 'A miss. The history is incomplete, so whether this key was computed before is unknown',
  },
  evicted: { text: 'recomputed', tone: 'miss', mark: '↻', title: 'A miss: computed again after an eviction' },
  again: {
    text: 'again',
    tone: 'neutral',
    mark: '+',
    title: 'A miss: computed before, then removed by something other than a recorded eviction',
  },
  refresh: { text: 'refresh', tone: 'neutral', mark: '+', title: 'Run on request, cached or not' },
  base: {
    text: 'no lookup',
    tone: 'neutral',
    mark: '·',
    title: 'Neither a hit nor a miss: a base case, or a call that does not read the table',
  },
};

/** For the calls of a recursion with no cache. */
export const UNCACHED_BADGES = {
  first: { text: 'computed', tone: 'put', mark: '', title: 'The first recorded call with these arguments' },
  repeated: { text: 'repeated', tone: 'miss', mark: '↻', title: 'An earlier call had the same arguments' },
} satisfies Record<string, CallBadge>;

export function getKindBadge(tree: CallTree, call: number): CallBadge {
  const flags = tree.getFlags(call);
  if (flags & UNCACHED) return UNCACHED_BADGES[flags & REPEATED ? 'repeated' : 'first'];
  return KIND_BADGES[tree.getKind(call)];
}

export const COMPLETION_BADGES: Partial<Record<CallCompletion, CallBadge>> = {
  threw: { text: 'threw', tone: 'eviction', mark: '✕', title: 'It threw an exception' },
  running: { text: 'running', tone: 'neutral', mark: '', title: 'It has not returned at this moment' },
  async: {
    text: 'pending',
    tone: 'neutral',
    mark: '',
    title: 'It returned a promise, which has not settled at this moment',
  },
  unobserved: {
    text: 'unknown',
    tone: 'neutral',
    mark: '',
    title:
      'It returned a promise that no instrumented code awaits. Observing it could hide an unhandled rejection',
  },
  rejected: { text: 'rejected', tone: 'eviction', mark: '✕', title: 'Its promise was rejected' },
  lost: {
    text: 'end unknown',
    tone: 'neutral',
    mark: '',
    title: 'Its completion was not reported, because of a stack overflow or dropped events',
  },
};

export function formatCallLabel(tree: CallTree, call: number): string {
  const meta = tree.timeline.caches.get(tree.getCacheId(call));
  return formatKeyLabel(meta ?? { name: '', kind: 'function' }, tree.getArguments(call));
}

/** Creates labels that distinguish `calls` from each other when truncated. */
export function createCallNames(tree: CallTree, calls: number[]): KeyNames {
  return createViewKeyNames(tree.timeline, calls.length > 0 ? tree.getCacheId(calls[0]) : 0, () =>
    calls.flatMap((call): CacheKey[] => {
      const meta = tree.timeline.caches.get(tree.getCacheId(call));
      return meta ? [[meta, tree.getArguments(call)]] : [];
    }),
  );
}

/** Whether the duration of `call` is known at `position`. */
export function isTimed(tree: CallTree, call: number, position: number): boolean {
  return (
    (tree.getSettlement(call)?.event ?? tree.getEndEvent(call)) < position &&
    !Number.isNaN(tree.getTotalTime(call))
  );
}

/** One line, for the flame chart's footer and for screen readers. */
export function describeCall(tree: CallTree, call: number, position: number): string {
  const completion = tree.getCompletion(call, position);
  const result = completion === 'running' ? undefined : tree.getResult(call, position);
  const parts = [
    formatCallLabel(tree, call) + (result === undefined ? '' : ` → ${result}`),
    getKindBadge(tree, call).text,
    tree.getStartEvent(call) >= position ? 'not yet called' : COMPLETION_BADGES[completion]?.text,
    `depth ${tree.getLevel(call)}`,
  ];
  if (tree.getKind(call) !== 'hit' && completion !== 'running') {
    const bound = tree.getFlags(call) & CHILDREN_MISSING ? 'at least ' : '';
    parts.push(`${bound}${formatPlural(tree.countDescendants(call), 'call')} under it`);
    if (isTimed(tree, call, position))
      parts.push(
        `${formatDuration(tree.getTotalTime(call))} (self ${formatDuration(tree.getSelfTime(call))})`,
      );
  }
  return parts.filter(Boolean).join(' · ');
}
