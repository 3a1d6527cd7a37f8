import { FROM_COMPUTATION, ORIGIN_BITS } from '../../protocol/event-codes.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import { NO_CALL } from '../calls/call-kinds.js';
import type { CallTree } from '../calls/call-tree.js';
import type { KeyHistory } from './key-history.js';

export interface HistorySummary {
  /** Undefined within a gap. */
  cached: boolean | undefined;
  hits: number;
  misses: number;
  evictions: number;
  /** The number of puts that followed an eviction. */
  reinsertions: number;
  /** The index of its last miss, and of its last put by a computation. */
  lastMiss: number | undefined;
  lastComputed: number | undefined;
  /** False if events that may affect the key are missing. */
  complete: boolean;
}

/** Returns a key's totals at `position`, accumulated across evictions and reinsertions. */
export function summarizeHistory(history: KeyHistory, position: number): HistorySummary {
  const summary: HistorySummary = {
    cached: false,
    hits: history.countHitsBefore(position),
    misses: 0,
    evictions: 0,
    reinsertions: 0,
    lastMiss: undefined,
    lastComputed: undefined,
    complete: history.complete,
  };
  let isEvicted = false;
  let unknownUntil = -1;
  for (const { type, index, cached, endedAt = position } of history.steps) {
    if (index >= position) break;
    if (type === 'gap') unknownUntil = endedAt;
    summary.cached = unknownUntil >= position ? undefined : cached;
    if (type === 'miss') {
      summary.misses++;
      summary.lastMiss = index;
    } else if (type === 'evicted') {
      summary.evictions++;
      isEvicted = true;
    } else if (type === 'put') {
      if (isEvicted) summary.reinsertions++;
      isEvicted = false;
      if ((history.timeline.log.getCode(index) & ORIGIN_BITS) === FROM_COMPUTATION)
        summary.lastComputed = index;
    } else if (type === 'gap') {
      summary.complete = false;
    }
  }
  return summary;
}

/** The call that made the put with this index, or NO_CALL if its start is not in the history. */
export function findComputingCall(tree: CallTree, putIndex: number): number {
  const call = tree.findCallAtEvent(putIndex);
  return call !== NO_CALL && matchesEventKey(tree, call, putIndex) ? call : tree.findLateWriter(putIndex);
}

/** Whether a call has the cache and key of an event. */
export function matchesEventKey(tree: CallTree, call: number, index: number): boolean {
  const { log } = tree.timeline;
  return (
    tree.getCacheId(call) === log.getCacheId(index) &&
    getKeyIdentity(tree.getKey(call)) === getKeyIdentity(log.getKey(index) as KeyId)
  );
}

/** Returns the children of `call`, one for each distinct entry. */
export function getDistinctInputs(tree: CallTree, call: number): number[] {
  const byEntry = new Map<string, number>();
  const { order } = tree;
  for (let orderIndex = order.getIndex(call) + 1, end = order.getSubtreeEnd(call); orderIndex < end;) {
    const child = order.getCall(orderIndex);
    // A call without a lookup has no entry, so its inputs count as its caller's.
    if (tree.getKind(child) === 'base') {
      orderIndex++;
      continue;
    }
    const entry = `${tree.getCacheId(child)} ${getKeyIdentity(tree.getKey(child))}`;
    if (!byEntry.has(entry)) byEntry.set(entry, child);
    orderIndex = order.getSubtreeEnd(child);
  }
  return [...byEntry.values()];
}
