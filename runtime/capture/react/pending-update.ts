// A comparison precedes the render that it allows. In between, its update is pending.

import { recordUntimedMiss, type Update } from './memo-monitor.js';

export interface PendingUpdate extends Update {
  /** The props are equal, so this is a hit unless React 18 renders the component for a new ref, which is no prop there. */
  isEqual?: boolean;
  /** Only an instrumented renderer reports the render. Under any other, this is an untimed miss. */
  dependsOnRenderer?: boolean;
}

let pendingUpdate: PendingUpdate | undefined;
let isReleaseScheduled = false;

export function setPendingUpdate(update: PendingUpdate): void {
  takePendingUpdate();
  pendingUpdate = update;
  if (isRecordedWithoutRender(update) && !isReleaseScheduled) void releaseUpdate();
}

/** Ends the pending update, and returns it if `isRendering` accepts it. */
export function takePendingUpdate(
  isRendering?: (update: PendingUpdate) => boolean,
): PendingUpdate | undefined {
  const update = pendingUpdate;
  pendingUpdate = undefined;
  if (update === undefined || isRendering?.(update)) return update;
  if (update.isEqual) update.instance.cache.recordHit(update.instance, update.previous);
  else if (update.dependsOnRenderer) recordUntimedMiss(update);
  return undefined;
}

function isRecordedWithoutRender({ isEqual, dependsOnRenderer }: PendingUpdate): boolean {
  return isEqual === true || dependsOnRenderer === true;
}

/** Neither fake timers nor zone.js intercept a native `await`. */
async function releaseUpdate(): Promise<void> {
  isReleaseScheduled = true;
  await undefined;
  isReleaseScheduled = false;
  if (pendingUpdate && isRecordedWithoutRender(pendingUpdate)) takePendingUpdate();
}
