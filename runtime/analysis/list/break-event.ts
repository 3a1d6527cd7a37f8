import { CLEAR, SNAPSHOT, STRUCTURE } from '../../protocol/event-codes.js';
import type { Snapshot } from '../../protocol/events.js';
import type { ListStructure } from '../../protocol/list-structure.js';
import type { EventLog } from '../../replay/event-log.js';

/** Earlier results by log and structure, so that a live view reads each event once. */
const resultsByLog = new WeakMap<EventLog, WeakMap<ListStructure, number>>();

/**
 * Returns the index of the STRUCTURE event since which a cache's list has been broken without interruption, or -1
 * if `log` lacks that event.
 *
 * @param structure The cache's structure at `position`.
 */
export function findBreakEvent(
  log: EventLog,
  cacheId: number,
  position: number,
  structure: ListStructure,
): number {
  const results = resultsByLog.getOrInsertComputed(log, () => new WeakMap());
  return results.getOrInsertComputed(structure, () => {
    let breakEvent = -1;
    for (let index = position - 1; index >= log.start; index--) {
      const kind = log.getKind(index);
      if ((kind !== STRUCTURE && kind !== SNAPSHOT && kind !== CLEAR) || log.getCacheId(index) !== cacheId)
        continue;
      const { detail } = log.read(index);
      const earlier =
        kind === SNAPSHOT ? (detail as Snapshot).structure : (detail as ListStructure | undefined);
      if (!earlier?.defects.length) return breakEvent;
      const knownResult = results.get(earlier);
      if (knownResult !== undefined) return knownResult;
      breakEvent = kind === STRUCTURE ? index : -1;
    }
    // The first event of the log may only have changed defects that began before it.
    return log.start > 0 ? -1 : breakEvent;
  });
}
