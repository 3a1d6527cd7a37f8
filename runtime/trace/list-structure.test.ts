import { expect, test } from 'vitest';
import { targets } from '../cache/registry.js';
import { getTarget } from '../capture/get-target.js';
import { LruCache } from '../index.js';
import * as Code from '../protocol/event-codes.js';
import { parseTrace, recordTrace, serializeTrace } from './index.js';
import { getTraceContent } from './trace.js';

const SECRET_KEY = 'https://example.test/?token=abcdef0123456789';
const METADATA = {
  policy: 'lru',
  links: { older: 'next', newer: 'prev' },
  methods: { store: { name: 'put', place: { file: 'lru.js', line: 12, column: 3 } } },
};

/** Emits events as a hand-written cache would, and returns the trace file. `structure` is the state at the start. */
function recordEvents(emit, options?, structure?) {
  const cache = new LruCache({ name: 'c' });
  const target = getTarget(targets.get(cache));
  Object.assign(target.metadata, METADATA);
  target.getStructure = () => structure;
  const recording = recordTrace(cache);
  emit((code, key, value, fields) => target.probe.record(code, key, value, 0, fields), target);
  return serializeTrace(recording.stop(), options);
}

const parseTimeline = async (text) => getTraceContent(await parseTrace(text)).timeline;
const listKeys = (state) => Array.from(state.getOrder(), (slot) => state.keys[slot]);

test('POSITIONED puts an entry ahead of another, or at the end', async () => {
  const timeline = await parseTimeline(
    recordEvents((record) => {
      record(Code.PUT, 1, 1);
      record(Code.PUT, 2, 1);
      record(Code.PUT | Code.POSITIONED, 3, 1);
      record(Code.HIT | Code.POSITIONED, 3, undefined, { older: 1 });
      record(Code.MOVE | Code.POSITIONED, 2);
    }),
  );
  expect([3, 4, 5].map((position) => listKeys(timeline.computeState(1, position)))).toEqual([
    [2, 1, 3],
    [2, 3, 1],
    [3, 1, 2],
  ]);
});

test('defects last from their event to the repair, across checkpoints, a slice and a file', async () => {
  const defects = [
    { kind: 'wrong-link', node: { key: 1 }, link: 'newer', target: { key: 9, isStale: true } },
    { kind: 'cycle', node: { key: 1 }, link: 'older', target: 'head' },
    { kind: 'unlinked', node: { key: 2 } },
    { kind: 'unindexed', node: { key: 3 }, target: 'head' },
  ];
  const structure = { defects, omittedCount: 2, method: 'store' };
  const timeline = await parseTimeline(
    recordEvents((record) => {
      record(Code.PUT, 1, 1);
      record(Code.STRUCTURE, 1, structure);
      for (let count = 0; count < 10_000; count++) record(Code.HIT, 1);
      record(Code.STRUCTURE, 1, { defects: [] });
    }),
  );
  const structures = [1, 2, 10_002, 10_003].map((position) => timeline.computeState(1, position).structure);
  expect(structures).toEqual([undefined, structure, structure, undefined]);
  expect(timeline.slice(9000, 9001).getLatestState(1).structure).toEqual(structure);
  expect(timeline.caches.get(1)).toMatchObject(METADATA);
});

test.each([{}, { anonymize: true }])('an export with %o redacts the keys of defects', async (options) => {
  const structure = { defects: [{ kind: 'unlinked', node: { key: SECRET_KEY } }] };
  const emit = (record) => {
    record(Code.PUT, SECRET_KEY, 1);
    record(Code.STRUCTURE, SECRET_KEY, structure);
  };
  const text = recordEvents(emit, options, structure);
  expect(text).not.toContain('abcdef0123456789');
  expect(text.includes('lru.js')).toBe(!options.anonymize);
  const timeline = await parseTimeline(text);
  const [key] = listKeys(timeline.getLatestState(1));
  for (const position of [0, 2])
    expect(timeline.computeState(1, position).structure.defects[0].node.key).toBe(key);
  expect(timeline.caches.get(1).policy).toBe('lru');
});

test('a policy that is learned later applies to the whole trace, and adds no event', async () => {
  const timeline = await parseTimeline(
    recordEvents((record, { metadata }) => {
      // More events than one batch holds, so the first metadata has been sent.
      for (let count = 0; count < 20_000; count++) record(Code.MISS, 1);
      Object.assign(metadata, { policy: 'lfu', order: 'none' });
      record(Code.METADATA_CHANGE);
    }),
  );
  expect(timeline.caches.get(1)).toMatchObject({ policy: 'lfu', order: 'none' });
  expect(timeline.log.length).toBe(20_000);
});

test('a file with an invalid defect is rejected with its path', async () => {
  const text = recordEvents((record) =>
    record(Code.STRUCTURE, 1, { defects: [{ kind: 'unlinked', node: { key: 1 } }] }),
  );
  await expect(parseTrace(text.replace('unlinked', 'other'))).rejects.toThrow(
    /structure is invalid at .*kind/,
  );
});
