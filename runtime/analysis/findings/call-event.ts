import { ENTER, isAccess } from '../../protocol/event-codes.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import type { Timeline } from '../../replay/timeline.js';
import type { CallReference } from './definition.js';

/** A table reports a fault of a hit before that hit, with at most a put between. */
const MAX_EVENTS_BEFORE_HIT = 2;

/**
 * Returns the index of the event at which Calls shows `call`, or undefined if it has none. For a notice, that is the
 * nearest lookup of its key, which takes a search of the log.
 */
export function findCallEvent({ log, caches }: Timeline, call: CallReference): number | undefined {
  const meta = caches.get(call.cache);
  if (meta?.kind !== 'function' || meta.lacks?.calls || call.event < log.start) return undefined;
  const identity = getKeyIdentity(call.key);
  const isLookup = (index: number): boolean =>
    index >= log.start &&
    index < log.end &&
    log.getCacheId(index) === call.cache &&
    isAccess(log.getCode(index)) &&
    getKeyIdentity(log.getKey(index) as KeyId) === identity;
  if (log.getKind(call.event) === ENTER || isAccess(log.getCode(call.event))) return call.event;
  if (isLookup(call.event - 1)) return call.event - 1;
  for (let index = call.event + MAX_EVENTS_BEFORE_HIT; index >= log.start; index--)
    if (isLookup(index)) return index;
  return undefined;
}
