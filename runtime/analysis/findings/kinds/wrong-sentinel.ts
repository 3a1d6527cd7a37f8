// The empty cells of a hand-written table hold a value that its lookup takes for a result.

import type { Notice } from '../../../protocol/events.js';
import type { KeyId } from '../../../protocol/key-id.js';
import type { FindingDefinition } from '../definition.js';
import type { CacheHooks, GroupDetector } from '../detection/detector.js';
import { type NoticeEvidence, pauseAtNotice } from '../detection/notice-detector.js';

export interface WrongSentinelEvidence extends NoticeEvidence<'wrong-sentinel'> {
  cache: number;
}

/** A small table may be full of base cases, so the function's other tables are evidence too. */
class WrongSentinelDetector implements GroupDetector<WrongSentinelEvidence> {
  #evidence: WrongSentinelEvidence | undefined;
  #hasMisses = false;

  addCache(cache: number): CacheHooks {
    let hasOwnMisses = false;
    return {
      onAccess: ({ isHit }) => {
        if (isHit) return;
        hasOwnMisses = this.#hasMisses = true;
        if (!this.#evidence?.suspected) this.#evidence = undefined;
      },
      onNotice: ({ topic, message }: Notice, key: KeyId | undefined, event: number) => {
        // A table that has missed before can only have been reset with the wrong value.
        if (topic !== 'wrong-sentinel' || (this.#hasMisses && !hasOwnMisses)) return;
        const notices = [{ message, key, event }];
        this.#evidence = { type: topic, cache, count: 1, notices, suspected: hasOwnMisses };
      },
    };
  }

  getEvidence(): WrongSentinelEvidence | undefined {
    return this.#evidence;
  }
}

export const wrongSentinel: FindingDefinition<WrongSentinelEvidence> = {
  kind: 'wrong-sentinel',
  scope: 'group',
  createDetector: (meta) => (meta.library === 'hand-written' ? new WrongSentinelDetector() : undefined),
  supersedes: ['outside-table', 'shared-row', 'stale', 'remade'],
  findFaultSite: pauseAtNotice('hit'),
  describe: ({ suspected }) => ({
    title: 'Sentinel mismatch: an empty cell is treated as a cache hit',
    evidence: suspected
      ? 'Other code has overwritten the computed cells, and the lookup no longer misses.'
      : 'The lookup has never missed, so the function returned the content of an empty cell and computed nothing.',
    fix: `${suspected ? 'Reset' : 'Fill'} the table with the value that the lookup tests for, or test for the value that it holds. Choose one that no result can equal. An unfilled cell is undefined, and an unsigned typed array cannot hold -1.`,
  }),
};
