// A table that is a plain object hits for a key that was never stored, because Object.prototype has it.

import type { FindingDefinition } from '../definition.js';
import { NoticeDetector, type NoticeEvidence, pauseAtNotice } from '../detection/notice-detector.js';

export interface InheritedKeyEvidence extends NoticeEvidence<'inherited-key'> {
  /** A table's lookup counts as a hit. That of a cache class counts as a miss, since the cache does not hold the key. */
  access: 'hit' | 'miss';
}

export const inheritedKey: FindingDefinition<InheritedKeyEvidence> = {
  kind: 'inherited-key',
  scope: 'cache',
  createDetector({ kind }) {
    const notices = new NoticeDetector('inherited-key');
    return {
      onNotice: (...args) => notices.onNotice(...args),
      getEvidence(stats): InheritedKeyEvidence | undefined {
        const evidence = notices.getEvidence(stats);
        return evidence && { ...evidence, access: kind === 'cache' ? 'miss' : 'hit' };
      },
    };
  },
  supersedes: ['stale'],
  appliesToDependencies: true,
  findFaultSite: (evidence, calls, cacheId) => pauseAtNotice(evidence.access)(evidence, calls, cacheId),
  describe: () => ({
    title: 'Inherited key: a lookup finds a property of the prototype',
    evidence:
      'Every plain object inherits keys such as "constructor", "toString" and "__proto__", so a lookup finds them although they were never stored.',
    fix: 'Use a Map, or an object with no prototype:',
    code: 'const cache = Object.create(null);',
  }),
};
