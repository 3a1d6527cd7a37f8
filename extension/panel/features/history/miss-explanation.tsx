import './history.css';
import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { formatArgumentNames } from '../../../../runtime/analysis/formatting/index.js';
import { explainMiss, type KeyHistory, type MissCause } from '../../../../runtime/analysis/history/index.js';
import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import { formatCount, formatDuration } from '../../ui/format/quantities.js';
import { ArgumentChanges } from './argument-changes.js';
import { EventLink, KeyLink } from './links.js';

const NEW_KEY_CAUSES: MissCause['type'][] = ['first-use', 'equal-object', 'before-history'];

/** The content of "Why did this miss?" for the miss event at `index`. */
export function MissExplanation({ history, index }: { history: KeyHistory; index: number }): JSX.Element {
  const { timeline } = history;
  const { log } = timeline;
  const meta = timeline.caches.get(history.cache);
  const cause = useMemo(() => explainMiss(history, index), [history, index, log.start]);
  const hasTime = 'eventIndex' in cause && cause.eventIndex >= log.start && cause.type !== 'gap';
  const elapsed = hasTime ? log.getTime(index) - log.getTime(cause.eventIndex) : 0;
  // With `maxSize` 1, any change of arguments causes the miss, even if the key was used before.
  const isCausedByArguments =
    NEW_KEY_CAUSES.includes(cause.type) ||
    (cause.type === 'evicted' && timeline.getLatestState(history.cache)?.maxSize === 1);
  return (
    <>
      <p data-cause={cause.type}>
        {describeCause(cause, history.cache, meta)}
        {elapsed >= 1 && `, ${formatDuration(elapsed)} before`}.
      </p>
      {meta && isCausedByArguments && <ArgumentChanges timeline={timeline} meta={meta} index={index} />}
    </>
  );
}

function describeCause(
  cause: MissCause,
  cache: number,
  meta: CacheDescriptor | undefined,
): ComponentChildren {
  if (!('eventIndex' in cause)) {
    return {
      'first-use': 'First use of this key since the cache was created or last cleared',
      refresh: 'It did not miss: a refresh runs the function whether or not the key is cached',
      'before-history':
        'Unknown. This is its first miss in the history, but the cache was in use before the history begins',
    }[cause.type];
  }
  return (
    <>
      {describeCauseEvent(cause, cache, meta)} at <EventLink index={cause.eventIndex} />
    </>
  );
}

/** Returns a description of `cause` to which the caller can append "at event N". */
export function describeCauseEvent(
  cause: Extract<MissCause, { eventIndex: number }>,
  cache: number,
  meta?: CacheDescriptor,
): ComponentChildren {
  switch (cause.type) {
    case 'evicted':
      return cause.by === undefined
        ? 'Evicted'
        : ['Evicted by ', <KeyLink key="by" cache={cache} id={cause.by} />];
    case 'resized':
      return `Evicted when the cache was resized to ${formatCount(cause.maxSize)}`;
    case 'deleted':
      return cause.fromPanel ? 'Deleted from this panel' : 'Deleted by the application';
    case 'cleared':
      return cause.fromPanel ? 'Cleared from this panel' : 'Cleared by the application';
    case 'equal-object':
      return `A new object as ${formatArgumentNames(cause.argumentNumbers, meta?.parameters, meta?.isSelector ? 'input' : undefined)}. Keys compare by identity, and an equal one was used`;
    default:
      return {
        expired: 'Expired',
        rejected: 'Dropped when its promise was rejected',
        refused: 'Not stored, because cacheIf rejected the result or its ttl was 0',
        'too-heavy': 'Not stored, because the value was heavier than the cache allows',
        collected: 'Dropped when an argument was garbage-collected',
        unlisted: 'Whether the library retained it is unknown. It was removed from the list of seen keys',
        untold:
          'Unknown: the library does not report why it ran the function again. This key was last stored',
        undone: 'Removed by an undo',
        threw: 'Nothing was cached, because the previous call threw',
        'not-kept': 'Nothing was cached when the previous call returned',
        unfinished: 'Nothing was cached yet. The same call had not returned since it began',
        'passed-over':
          'The function ignored the stored value, as a truthiness test ignores 0. The table contained it',
        'never-put': 'Nothing was put after the previous miss',
        gap: 'Unknown. Events are missing',
      }[cause.type];
  }
}
