import './sparkline.css';
import type { JSX } from 'preact';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { useSlicedWork } from '../../model/scheduler/redraw.js';
import { startTimeSlice } from '../../model/scheduler/time-slice.js';
import { HitHistory, type RatePoint } from './hit-history.js';

/**
 * The sidebar and the summary each use one slice per frame, so it is short enough to leave time for the view.
 */
const HISTORY_SLICE_MS = 2;

const histories = new WeakMap<Timeline, HitHistory>();

export function useHitHistory(timeline: Timeline): HitHistory {
  const history = histories.get(timeline) ?? new HitHistory(timeline);
  histories.set(timeline, history);
  useSlicedWork(() => history.advance(startTimeSlice(HISTORY_SLICE_MS)));
  return history;
}

/** A hit rate from 0% at the bottom to 100% at the top. `position` draws a line at that moment. */
export function Sparkline({ points, position }: { points: RatePoint[]; position?: number }): JSX.Element {
  const rates = points.length === 1 ? [points[0], points[0]] : points;
  const right = Math.max(1, rates.length - 1);
  const line = rates.map(({ rate }, index) => `${index},${Math.round(100 - 100 * rate)}`).join(' ');
  const markerIndex = position === undefined ? 0 : rates.findLastIndex((point) => point.position <= position);
  return (
    <svg class="lru-sparkline" viewBox={`0 0 ${right} 100`} preserveAspectRatio="none" aria-hidden="true">
      <polygon points={`0,100 ${line} ${rates.length > 0 ? right : 0},100`} />
      <polyline points={line} />
      {position !== undefined && <path d={`M${Math.max(markerIndex, 0)} 0v100`} />}
    </svg>
  );
}
