import { Activity } from '../../../../runtime/analysis/totals/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { useSlicedRead } from '../../model/scheduler/sliced-read.js';

const activities = new WeakMap<Timeline, Activity>();

/** The result is cached per timeline, so that each event is read once. */
export function getActivity(timeline: Timeline): Activity {
  const activity = activities.get(timeline) ?? new Activity(timeline);
  activities.set(timeline, activity);
  return activity;
}

/** Undefined until it has caught up with the log. */
export function useActivity(timeline: Timeline): Activity | undefined {
  const activity = getActivity(timeline);
  return useSlicedRead(activity) ? activity : undefined;
}
