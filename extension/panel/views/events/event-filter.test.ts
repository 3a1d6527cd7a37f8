import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import * as Code from '../../../../runtime/protocol/event-codes.js';
import { createEmptyEvent } from '../../../../runtime/protocol/events.js';
import {
  alwaysHasTime,
  keysArbitrary,
  neverHasTime,
  recordCaches,
  runLookups,
} from '../../fixtures/record-caches.js';
import { describeEvent } from '../../ui/format/event-text.js';
import { FilteredEvents, KIND_GROUPS } from './event-filter.js';

const MATCH_ALL = { cacheId: undefined, kinds: 0, text: '', key: undefined };
const listEventIndexes = (events) =>
  Array.from({ length: events.count }, (_, row) => events.getLogIndex(row));
const listLogIndexes = ({ start, length }) => Array.from({ length }, (_, index) => start + index);

test('every kind but a gap belongs to exactly one button', () => {
  const codes = Array.from({ length: 32 }, (_, index) => (index & 15) | ((index & 16) << 12));
  for (const kind of codes.filter(Code.isKnownKind)) {
    const buttons = Object.values(KIND_GROUPS).filter((group) => Code.isInKindSet(group, kind));
    expect(buttons).toHaveLength(Code.isGap(kind) ? 0 : 1);
  }
});

test('it lists the events of a cache, kind and key, however the scan is split', async () => {
  await fc.assert(
    fc.property(keysArbitrary, fc.nat(600), (keys, splitPosition) => {
      const { timeline } = recordCaches([20, 5], (a, b) => {
        for (const key of keys) for (const cache of [a, b]) runLookups(cache, [key]);
      });
      const { log } = timeline;
      const events = new FilteredEvents(timeline, {
        ...MATCH_ALL,
        cacheId: 1,
        kinds: KIND_GROUPS.Hit,
        text: '1',
      });
      events.advance(Math.min(splitPosition, log.end), alwaysHasTime);
      expect(events.advance(log.end, alwaysHasTime)).toBe(1);
      expect(listEventIndexes(events)).toEqual(
        listLogIndexes(log).filter(
          (index) =>
            log.getCacheId(index) === 1 &&
            log.getKind(index) === Code.HIT &&
            `${log.getKey(index)}`.includes('1'),
        ),
      );
    }),
    { seed: 3, numRuns: 40 },
  );
});

test('a selected key matches only itself, and no filter hides a gap', () => {
  const { timeline } = recordCaches([5], (cache) => runLookups(cache, [1, 11, 1]));
  timeline.append({ ...createEmptyEvent(), code: Code.GAP, cache: 1, amount: 1234 });
  const events = new FilteredEvents(timeline, { ...MATCH_ALL, cacheId: 1, key: 1 });
  events.advance(timeline.log.end, alwaysHasTime);
  const texts = listEventIndexes(events).map((index) => describeEvent(timeline.log.read(index)));
  expect(texts.map(({ kind }) => kind)).toEqual(['miss', 'put', 'hit', 'gap']);
  expect(texts[3].note).toBe('1,234 events dropped');
});

test('advance stops when its time slice ends, and drops events trimmed from the log', () => {
  const { timeline } = recordCaches([5], (cache) => runLookups(cache, Array(30_000).fill(1)));
  const events = new FilteredEvents(timeline, MATCH_ALL);
  expect(events.advance(timeline.log.end, neverHasTime)).toBeLessThan(1);
  events.advance(timeline.log.end, alwaysHasTime);
  timeline.trimBefore(20_000);
  events.advance(timeline.log.end, alwaysHasTime);
  expect(events.dropped).toBe(16_384);
  expect(listEventIndexes(events)).toEqual(listLogIndexes(timeline.log));
});

test('an expiry is not labelled as an eviction', () => {
  expect(
    [Code.EVICTION, Code.EXPIRY].map((code) => describeEvent({ ...createEmptyEvent(), code })),
  ).toMatchObject([
    { kind: 'eviction', note: 'over capacity' },
    { kind: 'expiry', note: 'its ttl elapsed' },
  ]);
});
