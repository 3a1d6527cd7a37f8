import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { describeFinding } from '../../analysis/findings/describe-finding.js';
import { Findings } from '../../analysis/findings/findings.js';
import {
  ALL_FORMS,
  arbitraryImplementation,
  arbitraryWorkload,
  generateSource,
  PUBLIC_FORMS,
} from './fixtures/generate-cache.js';
import { loadClass, MODES, watchClass } from './fixtures/watch-class.js';

const KINDS = ['eviction-order', 'broken-list', 'over-capacity'];
/** With a capacity of 3, each use of the oldest key is followed by an eviction. */
const REVEALING_OPERATIONS =
  'put 1, put 2, put 3, get 2, get 2, get 1, put 4, put 2, put 5, get 4, put 6, put 4, put 7, put 8'
    .split(', ')
    .map((text) => ({ type: text.slice(0, 3), key: Number(text.slice(4)), value: 0 }));

describe.each(MODES)('through %s', (mode) => {
  const form = mode === 'observe' ? PUBLIC_FORMS : ALL_FORMS;

  function listFindings(options, capacity, operations) {
    using watched = watchClass(() => loadClass(generateSource(options), mode)(capacity));
    for (const { type, key, value } of operations) {
      watched.cache[type === 'put' ? options.storeName : type]?.(key, value);
      // A program with a broken list may throw.
      if (watched.getState().structure) break;
    }
    const { timeline } = watched;
    const findings = new Findings(timeline).update().list();
    return findings
      .filter(({ type }) => KINDS.includes(type))
      .map((finding) => ({ kind: finding.type, text: describeFinding(finding, timeline.caches).evidence }));
  }

  test('a correct cache of any policy has none of the findings', () => {
    const implementations = fc.oneof(
      arbitraryImplementation({ form }),
      arbitraryImplementation({ form, isFifo: [true], className: ['Store', 'FifoCache'] }),
      arbitraryImplementation({ form, algorithm: ['lfu', 'sieve', 'two-generation'], className: ['Store'] }),
    );
    const property = fc.property(
      implementations,
      arbitraryWorkload(),
      (options, { capacity, operations }) => {
        expect(listFindings(options, capacity, operations)).toEqual([]);
      },
    );
    return fc.assert(property, { seed: 24, numRuns: 90 });
  });

  test.each([
    ['get-does-not-promote', 'eviction-order', 'get', { className: ['LruCache'] }],
    ['put-does-not-promote', 'eviction-order', 'put', {}],
    ['evicts-newest', 'eviction-order', 'put', {}],
    ['off-by-one', 'over-capacity', 'put', {}],
    ['missing-back-link', 'broken-list', 'get', { algorithm: ['list'] }],
    ['stale-end', 'broken-list', '', { algorithm: ['list'], ends: ['null'] }],
    ['evicts-from-index-only', 'broken-list', 'put', { algorithm: ['list'] }],
    ['evicts-from-list-only', 'broken-list', 'put', { algorithm: ['list'] }],
    ['promotes-without-unlinking', 'broken-list', 'get', { algorithm: ['list', 'array'] }],
  ])('the bug %s gives %s, and fixing it removes the finding', (bug, kind, method, choices) => {
    const property = fc.property(
      arbitraryImplementation({ form, storeName: ['put'], ...choices }),
      (options) => {
        const { text } = listFindings({ ...options, bug }, 3, REVEALING_OPERATIONS).find(
          (finding) => finding.kind === kind,
        );
        expect(text).toContain(`${method}(`);
        if (mode === 'transform' && method) {
          const lines = generateSource({ ...options, bug }).split('\n');
          const line =
            lines.findIndex((content) => new RegExp(`^(\\w+\\.prototype\\.)?${method}\\b`).test(content)) + 1;
          expect(text).toContain(`line ${line}`);
        }
        expect(listFindings(options, 3, REVEALING_OPERATIONS)).toEqual([]);
      },
    );
    return fc.assert(property, { seed: 24, numRuns: 10 });
  });
});
