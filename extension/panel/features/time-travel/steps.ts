import { Code } from '../../../../runtime/protocol/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';

/** A `call` step stops after each hit or miss: the start of a call, or an access of a plain cache. */
export type StepUnit = 'event' | 'call';

/**
 * The position `count` steps from `position`, backwards if negative, counting only one cache's events. Past
 * the first step it is the start of the log, and past the last it is undefined: live.
 */
export function findStepPosition(
  timeline: Timeline,
  cacheId: number,
  position: number,
  unit: StepUnit,
  count: number,
): number | undefined {
  const { log } = timeline;
  const sourceId = timeline.caches.get(cacheId)?.source.id;
  const isStop = (index: number): boolean => {
    const kind = log.getKind(index);
    if (kind === Code.GAP) return log.getCacheId(index) === sourceId;
    return log.getCacheId(index) === cacheId && (unit === 'event' || Code.isAccess(kind) || Code.isGap(kind));
  };
  let remainingSteps = Math.abs(count);
  if (count < 0) {
    for (let index = position - 2; index >= log.start; index--)
      if (isStop(index) && --remainingSteps === 0) return index + 1;
    return log.start;
  }
  const end = Math.min(log.end, timeline.getLastChangePosition(cacheId));
  for (let index = Math.max(position, log.start); index < end; index++) {
    if (isStop(index) && --remainingSteps === 0) return index + 1;
  }
  return undefined;
}
