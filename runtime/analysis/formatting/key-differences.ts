import { computeCallDigest, readChanges } from '../../protocol/argument-changes.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import type { Timeline } from '../../replay/timeline.js';
import type { KeyDifference } from './distinct-labels.js';

/** Labels are computed for each frame, so only the latest events are searched. */
const MAX_SEARCHED_EVENTS = 5000;

/** Returns, by key identity, a property in which the page found each of `ids` to differ from another of them. */
export function findKeyDifferences(
  timeline: Timeline,
  cacheId: number,
  ids: KeyId[],
): Map<KeyId, KeyDifference> {
  const { log } = timeline;
  const identities = new Set(ids.map(getKeyIdentity));
  const identitiesByDigest = new Map(ids.map((id) => [computeCallDigest(id, undefined), getKeyIdentity(id)]));
  const differences = new Map<KeyId, KeyDifference>();
  const end = timeline.getLastChangePosition(cacheId);
  for (let index = Math.max(log.start, end - MAX_SEARCHED_EVENTS); index < end; index++) {
    const fields = log.getFields(index);
    // With `args`, the changes are those of arguments that are not the key.
    if (fields?.changes === undefined || fields.args !== undefined || log.getCacheId(index) !== cacheId)
      continue;
    const identity = getKeyIdentity(log.getKey(index) ?? '');
    const changes = identities.has(identity) ? readChanges(fields.changes) : undefined;
    const change = changes?.list.find(({ type, path }) => type === 'value' && path !== '');
    if (!changes || !change) continue;
    const { argument, path, before = 'absent', after = 'absent' } = change;
    differences.getOrInsert(identity, { argument, path, value: after });
    const earlierIdentity = identitiesByDigest.get(changes.since);
    if (earlierIdentity !== undefined)
      differences.getOrInsert(earlierIdentity, { argument, path, value: before });
  }
  return differences;
}
