import { Code } from '../../../runtime/protocol/index.js';
import type { Timeline } from '../../../runtime/replay/index.js';

const opensCall = (kind: number): boolean => kind === Code.MISS || kind === Code.ENTER;

/**
 * Returns the call stack at `position`, as the index of each call's first event, outermost first.
 * @param sourceId The default is the source of the last call.
 */
export function findOpenCalls({ log, caches }: Timeline, sourceId?: number, position = log.end): number[] {
  const calls: number[] = [];
  let depth = Infinity;
  for (let index = position - 1; index >= log.start && depth > 0; index--) {
    const kind = log.getKind(index);
    if (!(log.getCode(index) & Code.CALL) || kind === Code.FINISH) continue;
    const event = log.read(index);
    if (event.depth >= depth) continue;
    const eventSourceId = caches.get(event.cache)?.source.id;
    sourceId ??= eventSourceId;
    if (eventSourceId !== sourceId) continue;
    depth = event.depth;
    if (opensCall(kind)) calls.push(index);
  }
  return calls.reverse();
}

/** Returns the deepest call stack within the last top-level call. */
export function findDeepestCalls(timeline: Timeline, sourceId: number): number[] {
  const { log, caches } = timeline;
  let deepest = { depth: -1, index: -1 };
  for (let index = log.end - 1; index >= log.start; index--) {
    if (!(log.getCode(index) & Code.CALL) || !opensCall(log.getKind(index))) continue;
    const { depth, cache } = log.read(index);
    if (caches.get(cache)?.source.id !== sourceId) continue;
    if (depth > deepest.depth) deepest = { depth, index };
    if (depth === 0) break;
  }
  return findOpenCalls(timeline, sourceId, deepest.index + 1);
}
