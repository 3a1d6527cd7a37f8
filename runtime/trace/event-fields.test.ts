import { expect, test } from 'vitest';
import { attachProbe } from '../cache/attach-probe.js';
import { CallKey } from '../cache/call-key.js';
import { targets } from '../cache/registry.js';
import { LruCache, memoize } from '../index.js';
import * as Code from '../protocol/event-codes.js';
import { parseTrace, predictHits, recordTrace, serializeTrace, stateAt } from './index.js';
import { getTraceContent } from './trace.js';

/** Emits events as a cache would, and reads them back from a file. */
async function roundTripEvents(report, options?) {
  const cache = new LruCache({ name: 'c' });
  const recording = recordTrace(cache);
  report((...event) => targets.get(cache).probe.record(...event));
  const { timeline } = getTraceContent(await parseTrace(serializeTrace(recording.stop(), options)));
  const events = Array.from({ length: timeline.log.end }, (_, index) => timeline.log.read(index));
  return { events, head: timeline.getLatestState(1), timeline };
}

test('the later kinds and every field pass through the ring buffer, the wire format and a file', async () => {
  const { events } = await roundTripEvents((record) => {
    record(Code.ENTER | Code.CALL, 7, undefined, 0, { parent: 4 });
    record(Code.MISS | Code.CALL | Code.ENTERED, 1, undefined, 0, {
      args: new CallKey(0, [1, 'a']),
      call: 5,
    });
    record(Code.RETURN | Code.CALL | Code.PENDING, 1, 'p', 0, { line: 12 });
    record(Code.MISS, 2, undefined, 0);
    record(Code.FINISH | Code.REJECTED, 1, 'no', 0, { call: 5 });
  });
  expect(events.map(({ code, key, fields }) => [Code.getKindName(code), key, fields])).toEqual([
    ['enter', 7, { parent: 4 }],
    ['miss', 1, { args: '1\x1f"a"', call: 5 }],
    ['return', 1, { line: 12 }],
    ['miss', 2, undefined],
    ['finish', 1, { call: 5 }],
  ]);
  expect(events[4]).toMatchObject({ code: Code.FINISH | Code.REJECTED, value: '"no"' });
});

test('an anonymized trace has no arguments', async () => {
  const report = (record) => record(Code.MISS | Code.CALL, 1, undefined, 0, { args: 'secret' });
  const { events } = await roundTripEvents(report, { anonymize: true });
  expect(events[0].fields).toEqual({ args: 'k2' });
});

test('weights add up through puts, replacements, removals and a slice', async () => {
  const { head, timeline } = await roundTripEvents((record) => {
    record(Code.PUT, 'a', 1, 0, { weight: 10 });
    record(Code.PUT, 'b', 1, 0, { weight: 2.5 });
    record(Code.PUT, 'a', 1, 0, { weight: 4 });
    record(Code.EVICTION, 'b', undefined, 0);
  });
  expect([1, 2, 3].map((position) => timeline.computeState(1, position).weight)).toEqual([10, 12.5, 6.5]);
  expect(head.toSnapshot().entries).toMatchObject([{ key: '"a"', weight: 4 }]);
  expect(timeline.slice(2, 4).getLatestState(1).weight).toBe(4);
});

test('a cache that is only counted has counts and no entries', async () => {
  const { head } = await roundTripEvents((record) => {
    record(Code.PUT, 'a', 1, 0);
    record(Code.COUNTS, undefined, undefined, 0, { hits: 9, misses: 3 });
  });
  expect(head).toMatchObject({ status: 'unknown', isCountsOnly: true, hits: 9, misses: 3, size: 0 });
});

test("one function's stack overflow leaves the other caches complete", () => {
  const bystander = new LruCache({ name: 'bystander', maxSize: 2 });
  const endless = memoize((n) => endless(n + 1), { name: 'endless' });
  const recording = recordTrace([bystander, endless]);
  // The depth of a real stack overflow depends on the engine, so make one event fail deterministically.
  const overflow = (_code, key) => key === 50 && new Array(-1);
  attachProbe(targets.get(endless), { record: overflow });
  const use = (key) => bystander.get(key) ?? bystander.set(key, key);
  [1, 2].forEach(use);
  expect(() => endless(0)).toThrow(RangeError);
  [1, 3].forEach(use);
  const trace = recording.stop();
  const gaps = [...trace.events].filter(({ kind }) => kind === 'gap');
  expect(new Set(gaps.map(({ cache }) => cache))).toEqual(new Set(['endless']));
  expect(stateAt(trace, 'bystander', gaps[0].sequence).size).toBe(2);
  expect(getTraceContent(trace).timeline.getLatestState(1).toSnapshot().entries[1].putAt).toBeGreaterThan(0);
  expect(predictHits(trace, 'bystander', [2])).toMatchObject([{ hits: 1, accuracy: 'exact' }]);
  expect(stateAt(trace, 'endless').misses).toBe(endless.cacheInfo().misses);
});
