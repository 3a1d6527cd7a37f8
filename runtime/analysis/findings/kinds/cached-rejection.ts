// A hit returns a promise that has already been rejected, so the failed computation is never retried.

import { formatPlural } from '../../formatting/quantities.js';
import type { FindingDefinition } from '../definition.js';
import { getCacheOrigin } from '../detection/cache-origin.js';
import { NoticeDetector, type NoticeEvidence, pauseAtNotice } from '../detection/notice-detector.js';

const DELETIONS_BY_LIBRARY = new Map<string | undefined, string>([
  ['lodash', 'f.cache.delete(key)'],
  ['es-toolkit', 'f.cache.delete(key)'],
  // Its option `promise` deletes the entry a tick later, which is too late for an immediate retry.
  ['memoizee', 'f.delete(key)'],
]);

export const cachedRejection: FindingDefinition<NoticeEvidence<'cached-rejection'>> = {
  kind: 'cached-rejection',
  scope: 'cache',
  // A cache whose entries expire may keep a failure deliberately, to limit the rate of retries.
  createDetector: ({ ttl, checksExpiry = false }) =>
    new NoticeDetector('cached-rejection', () => ttl !== undefined || checksExpiry),
  supersedes: ['stale'],
  findFaultSite: pauseAtNotice('hit'),
  describe({ count }, meta) {
    const { kind, library } = meta;
    const message = {
      title: 'Cached rejection: hits return a promise that has failed',
      evidence: `At least ${formatPlural(count, 'hit')} returned a rejected promise instead of retrying. They count as hits in the hit rate.`,
    };
    const fix = 'Delete the entry when its promise rejects';
    if (kind === 'cache' || getCacheOrigin(meta) === 'table')
      return { ...message, fix: `${fix}:`, code: 'promise.catch(() => cache.delete(key));' };
    if (library === 'micro-memoize')
      return { ...message, fix: `${fix}:`, code: 'memoize(fn, { async: true })' };
    const deletion = DELETIONS_BY_LIBRARY.get(library);
    return deletion
      ? {
          ...message,
          fix: `${fix}:`,
          code: `const f = memoize((key) => load(key).catch((error) => {\n  ${deletion};\n  throw error;\n}));`,
        }
      : {
          ...message,
          fix: `${fix}, or use a memoizer that does, such as p-memoize or memoize from lru-lens.`,
        };
  },
};
