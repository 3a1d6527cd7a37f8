import { KeyNumbers } from '../../analysis/sizing/key-numbers.js';
import { HIT, KIND_BITS, MISS, PINNED, REFRESH } from '../../protocol/event-codes.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import type { Timeline } from '../../replay/timeline.js';
import { type Chunk, groupIntoChunks } from './text-chunks.js';

/**
 * Writes a cache's accesses as one decimal id per line, numbered from 1 in order of first use. Pinned hits
 * and refreshes are omitted, since neither depends on the eviction policy.
 */
export function writeAccessIds(timeline: Timeline, cacheId: number): Generator<Chunk> {
  const { log } = timeline;
  const { start, end } = log;
  const numbers = new KeyNumbers<KeyId>();
  let index = start;
  function* generateLines(): Generator<string> {
    for (; index < end; index++) {
      const code = log.getCode(index);
      const kind = code & KIND_BITS;
      if ((kind !== HIT && kind !== MISS) || code & (PINNED | REFRESH) || log.getCacheId(index) !== cacheId)
        continue;
      yield String(numbers.getNumber(getKeyIdentity(log.getKey(index) as KeyId)) + 1);
    }
  }
  return groupIntoChunks(generateLines(), () => (index - start) / (end - start));
}
