import { isGap, isUsageEvent } from '../../protocol/event-codes.js';
import type { CacheDescriptor } from '../../protocol/events.js';
import { CONTRADICTION } from '../../replay/replay.js';
import type { Timeline } from '../../replay/timeline.js';
import { formatInteger } from './limits.js';

/** The content of a trace file. */
export interface TraceContent {
  timeline: Timeline;
  /** Values are omitted and keys are replaced. */
  anonymized?: boolean;
  /** The recording stopped at its limit. */
  full?: boolean;
  /** The source file was truncated. A string is the warning that says where. */
  cutOff?: boolean | string;
}

/** Returns a warning for each way in which the trace is incomplete. */
export function getTraceWarnings({ timeline, full, cutOff }: TraceContent): string[] {
  const { log } = timeline;
  const warnings: string[] = [];
  if (cutOff) warnings.push(cutOff === true ? 'This trace comes from a truncated file.' : cutOff);
  if (full) warnings.push(`The recording stopped at its limit, after ${formatInteger(log.length)} events.`);
  let gaps = 0;
  let dropped = 0;
  let first = 0;
  for (let index = log.end - 1; index >= log.start; index--) {
    const isMarked = isGap(log.getCode(index));
    if (!isMarked && log.getSlot(index) !== CONTRADICTION) continue;
    gaps++;
    first = index - log.start;
    if (isMarked) dropped += log.read(index).amount;
  }
  if (gaps > 0) {
    const where = gaps === 1 ? 'a gap, at' : `${formatInteger(gaps)} gaps, the first at`;
    const lost = dropped > 0 ? `${formatInteger(dropped)} events were dropped` : 'Events are missing';
    warnings.push(
      `The trace has ${where} event ${formatInteger(first + 1)}. ${lost}, and the state is unknown until the next snapshot.`,
    );
  }
  return warnings;
}

const usedByTimeline = new WeakMap<Timeline, { end: number; ids: Set<number> }>();

/** The ids of the caches that some operation touched. */
function getUsedCacheIds(timeline: Timeline): Set<number> {
  const { log } = timeline;
  const used = usedByTimeline.get(timeline) ?? { end: log.start, ids: new Set<number>() };
  usedByTimeline.set(timeline, used);
  for (let index = Math.max(used.end, log.start); index < log.end; index++) {
    if (isUsageEvent(log.getCode(index))) used.ids.add(log.getCacheId(index));
  }
  used.end = log.end;
  return used.ids;
}

/**
 * Returns the cache with the name or id `nameOrId`. If there is no unique match, the error lists the choices.
 *
 * Among caches with the same name, the only used one is chosen: whether a recording includes the unreachable
 * caches of earlier tests depends on the garbage collector.
 */
export function findCache(timeline: Timeline, nameOrId: string | number): CacheDescriptor {
  if (typeof nameOrId !== 'string' && typeof nameOrId !== 'number') {
    throw new TypeError(
      `cache must be a name or an id from trace.caches; got a value of type ${typeof nameOrId}`,
    );
  }
  const all = [...timeline.caches.values()];
  const found = all.filter(({ id, name }) => id === nameOrId || name === nameOrId);
  if (found.length === 1) return found[0];
  const used = found.filter(({ id }) => getUsedCacheIds(timeline).has(id));
  if (used.length === 1) return used[0];
  const formatList = (items: unknown[]): string =>
    items.slice(0, 20).join(', ') + (items.length > 20 ? ', …' : '');
  const requested = JSON.stringify(nameOrId);
  if (found.length > 1) {
    const ids = formatList(found.map(({ id }) => id));
    throw new RangeError(
      `${found.length} caches in this trace are named ${requested}. Pass an id instead: ${ids}`,
    );
  }
  const names = [...new Set(all.map(({ name }) => JSON.stringify(name)))];
  throw new RangeError(`This trace has no cache ${requested}. It has ${formatList(names) || 'none'}`);
}
