import { type ArgumentChanges, readChanges } from '../../protocol/argument-changes.js';
import { type Cause, getLocationId, parseCauseIndexes } from '../../protocol/causes.js';
import { MOUNT } from '../../protocol/event-codes.js';
import type { Timeline } from '../../replay/timeline.js';

/** Why a `useMemo`, a `useCallback` or a `memo` missed. */
export interface MemoMiss {
  isMount: boolean;
  /** Undefined if the page did not compare the inputs, or the trace omits them. */
  changes: ArgumentChanges | undefined;
  /** The unstable values that caused it, one for each origin. It is empty if an input really changed. */
  causes: Cause[];
}

/** @param index The index of a miss event of a React cache. */
export function explainMemoMiss({ log, caches }: Timeline, index: number): MemoMiss {
  const { code, cache, fields } = log.read(index);
  const { causes = [] } = caches.get(cache) ?? {};
  const listed = parseCauseIndexes(fields?.causes, causes)
    .map((causeIndex) => causes[causeIndex])
    .filter(({ isWithdrawn }) => !isWithdrawn);
  const byOrigin = new Map(listed.map((cause) => [cause.origin && getLocationId(cause.origin.place), cause]));
  return {
    isMount: (code & MOUNT) !== 0,
    changes: readChanges(fields?.changes),
    causes: [...byOrigin.values()],
  };
}
