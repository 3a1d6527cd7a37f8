import { useMemo } from 'preact/hooks';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { useSlicedWork } from './redraw.js';
import type { HasTime } from './time-slice.js';

const EVENTS_PER_STEP = 4096;
/** More new events than this in one frame are a backlog, as after the panel was hidden. */
const MAX_NEW_EVENTS = 50_000;

/** An analysis that reads a timeline from its start. */
export interface Reader {
  readonly timeline: Timeline;
  readonly position: number;
  update(limit: number): unknown;
}

/**
 * Reads at least `newEventCount` events, so that the backlog shrinks on a busy page, and more while
 * `hasTime()`. Returns whether `reader` has reached `endPosition`.
 */
export function readSlice(
  reader: Reader,
  newEventCount: number,
  hasTime: HasTime,
  endPosition: number = reader.timeline.log.end,
): boolean {
  reader.update(
    reader.position < endPosition ? Math.min(newEventCount, MAX_NEW_EVENTS) + EVENTS_PER_STEP : 0,
  );
  while (reader.position < endPosition && hasTime()) reader.update(EVENTS_PER_STEP);
  return reader.position >= endPosition;
}

/** Updates `reader` for one time slice per frame. Returns whether it has ever reached the end of the log. */
export function useSlicedRead(reader: Reader): boolean {
  const { end } = reader.timeline.log;
  const progress = useMemo(() => ({ end, caughtUp: false }), [reader]);
  if (useSlicedWork((hasTime) => readSlice(reader, end - progress.end, hasTime))) progress.caughtUp = true;
  progress.end = end;
  return progress.caughtUp;
}
