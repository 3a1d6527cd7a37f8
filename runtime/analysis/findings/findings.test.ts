import { describe, expect, test } from 'vitest';
import { analyzeExample } from '../../../demo/examples/fixtures/analyze-example.js';
import { LruCache } from '../../index.js';
import { hasSharedTraces, readSharedTraceKeys } from '../../trace/fixtures/shared-traces.js';
import { startRecorder } from '../../trace/recording/recorder.js';
import { recordTimeline } from '../calls/fixtures/histories.js';
import { Findings } from './findings.js';
import { listEvidence } from './fixtures/record-findings.js';

describe.each([
  ['remade', { createdCount: 30, hits: 0, misses: 30, example: { key: '"DE"', count: 10 } }],
  ['fresh-argument', { argumentNumbers: [2], accesses: 40, hits: 0, repeats: 36 }],
  ['thrashing', { misses: 320, recomputations: 280, keyCount: 40, maxSize: 32, workingSetSize: 40 }],
  ['growth', { size: 2000, hits: 0 }],
])("the demo's %s example", (type, evidence) => {
  async function recordEvidence(version) {
    const recorder = startRecorder();
    await analyzeExample(`${type}-${version}`);
    recorder.stop();
    return listEvidence(recorder.timeline);
  }

  test('has that finding when broken', async () => {
    expect(await recordEvidence('broken')).toMatchObject([{ type, ...evidence }]);
  });
  test('has none when fixed', async () => {
    expect(await recordEvidence('fixed')).toEqual([]);
  });
});

describe.each([
  ['bypassed', 'bypassed', 'fast(25) was one miss', 75025],
  ['key-too-narrow', 'key-too-narrow', 'argument 2 (room)', 90],
  ['key-too-wide', 'key-too-wide', 'argument 2', 233],
  ['falsy-result', 'falsy-result', 'a cached 0', 0],
  ['never-stored', 'never-stored', 'on line 17', false],
  ['dropped-table', 'remade', 'fib(8) calls fib(7) on line 5', 21],
  ['mutated-result', 'mutated-result', 'it was stored as [', '[ 4, 4 ]'],
  ['shared-row', 'shared-row', 'paths(2, 5): its row [2] is the same object as row [1]', 924],
  ['wrong-sentinel', 'wrong-sentinel', 'the table is filled with 0', 89],
  ['outside-table', 'outside-table', 'from index 10 of an array of length 10', 89],
  ['narrow-cell', 'narrow-cell', 'it computed Infinity, which its Int32Array stored as 0', 6],
  ['eviction-order', 'eviction-order', 'put("apple") on line 20', 10],
  ['broken-list', 'broken-list', 'The prev of "apple" points to "fig" instead of "pear"', '2 1'],
  ['last-index', 'mutated-result', 'the lastIndex of /cache/gi was', 4],
  ['inherited-key', 'inherited-key', 'Object.prototype.constructor', 'The Class And The Constructor'],
  ['shared-page', 'key-too-narrow', 'for {request.user: "Bob"}', '/account: signed in as Bob'],
  ['key-separator', 'key-too-narrow', 'a separator that one of them contains', 'app-docs (web)'],
  ['cached-rejection', 'cached-rejection', 'At least 9 hits', 1],
  ['stampede', 'stampede', 'getUser("ann") missed 20 times', 1],
  ['ttl-too-short', 'ttl-too-short', 'The ttl is 5 ms', 1],
  ['shared-selector', 'thrashing', '90 of 100 misses', 10],
  ['cycle', 'cycle', 'f(1) → f(2) → f(4) → f(1)', 2],
])("the demo's %s example", (id, kind, messagePart, expected) => {
  test('has that one finding when broken', async () => {
    expect((await analyzeExample(`${id}-broken`)).found).toMatchObject([
      { kind, message: expect.stringContaining(messagePart), place: { file: 'playground' } },
    ]);
  });

  test('has none, and the right answer, when fixed as the finding advises', async () => {
    expect(await analyzeExample(`${id}-fixed`)).toMatchObject({ found: [], output: String(expected) });
  });
});

describe.skipIf(!hasSharedTraces)('real traces', () => {
  function collectKinds(name, maxSize) {
    const cache = new LruCache({ maxSize });
    const keys = readSharedTraceKeys(name);
    const findings = new Findings(
      recordTimeline([cache], () => keys.map((key) => cache.get(key) ?? cache.set(key, 1))),
    );
    const seen = new Set();
    while (findings.isBehind) for (const { type } of findings.update(500).list()) seen.add(type);
    return [...seen];
  }

  test.each([
    ['web07', 300],
    ['web07', 1200],
    ['web07', Infinity],
    ['web12', 1200],
    ['web12', Infinity],
    ['cpp', 300],
  ])('%s at %d has no finding at any moment', (name, maxSize) => {
    expect(collectKinds(name, maxSize)).toEqual([]);
  });

  test('cpp at 20, a loop that does not fit, thrashes', () => {
    expect(collectKinds('cpp', 20)).toEqual(['thrashing']);
  });
});
