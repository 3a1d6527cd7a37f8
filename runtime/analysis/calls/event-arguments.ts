import * as Code from '../../protocol/event-codes.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import type { EventLog } from '../../replay/event-log.js';

const MAX_CACHED_RESULTS = 1000;

/** By log and event index. The search for an outermost call passes all of its nested calls. */
const resultsByLog = new WeakMap<EventLog, Map<number, KeyId | undefined>>();

/**
 * Returns the arguments of the call that the event at `index` belongs to, if they are known and are not just its key.
 * Only a call's lookup records them.
 */
export function findEventArguments(log: EventLog, index: number): KeyId | undefined {
  const [code, kind] = [log.getCode(index), log.getKind(index)];
  if (kind === Code.PUT) {
    const isComputed = (code & Code.ORIGIN_BITS) === Code.FROM_COMPUTATION;
    const next = index + 1;
    return isComputed && next < log.end && log.getKind(next) === Code.RETURN && hasSameEntry(log, index, next)
      ? findEventArguments(log, next)
      : undefined;
  }
  if (kind !== Code.RETURN && kind !== Code.THROW && kind !== Code.FINISH) return log.getFields(index)?.args;
  // The call made no lookup, so its key is its arguments.
  if (code & Code.ENTERED) return undefined;
  const results = resultsByLog.getOrInsertComputed(log, () => new Map());
  if (results.size >= MAX_CACHED_RESULTS) results.clear();
  return results.getOrInsertComputed(index, () => findMissArguments(log, index));
}

function hasSameEntry(log: EventLog, a: number, b: number): boolean {
  return (
    log.getCacheId(a) === log.getCacheId(b) &&
    getKeyIdentity(log.getKey(a) ?? '') === getKeyIdentity(log.getKey(b) ?? '')
  );
}

function findMissArguments(log: EventLog, end: number): KeyId | undefined {
  const { depth, fields } = log.read(end);
  const isFinish = log.getKind(end) === Code.FINISH;
  for (let index = end - 1; index >= log.start; index--) {
    const kind = log.getKind(index);
    // The call's miss may have been lost.
    if (kind === Code.GAP || kind === Code.CACHE_GAP) return undefined;
    if (kind !== (isFinish ? Code.RETURN : Code.MISS) || !hasSameEntry(log, index, end)) continue;
    if (isFinish ? log.getFields(index)?.call === fields?.call : log.read(index).depth === depth)
      return findEventArguments(log, index);
  }
  return undefined;
}
