import { expect, test, vi } from 'vitest';
import { LruCache } from '../cache/lru-cache.js';
import { targets } from '../cache/registry.js';
import { getTarget } from '../capture/get-target.js';
import { GAP, HIT, PUT, SNAPSHOT } from '../protocol/event-codes.js';
import { createEmptyEvent } from '../protocol/events.js';
import { startRecorder } from '../trace/recording/recorder.js';
import { EventLog } from './event-log.js';
import { Timeline } from './timeline.js';

const summarizeState = ({ hits, misses, evictions }, entries) => ({
  hits,
  misses,
  evictions,
  entries: entries.map(({ key, value, hits }) => [key, value, hits]),
});
const summarizeReplayedState = (state) => summarizeState(state, state.toSnapshot().entries);

/** Two caches, one much busier than the other, with their true states at some positions. */
function record() {
  const caches = [
    new LruCache({ name: 'busy', maxSize: 40 }),
    new LruCache({ name: 'quiet', maxSize: 9000 }),
  ];
  caches[0].set(-1, -1);
  const watched = caches.map((cache) => getTarget(targets.get(cache)));
  const recorder = startRecorder(watched);
  const moments = [];
  for (let n = 0; n < 40_000; n++) {
    if (n % 997 === 0) {
      recorder.flush();
      const states = watched.map((target) => summarizeState(target.info(), target.list()));
      moments.push({ position: recorder.timeline.log.end, states });
    }
    const [cache, key] = n % 20_000 < 3000 ? [caches[1], n] : [caches[0], (n * n) % 101];
    if (cache.get(key) === undefined) cache.set(key, n);
    if (n % 7 === 0) cache.delete(key % 50);
    if (n === 15_000) cache.clear();
  }
  recorder.stop();
  return { timeline: recorder.timeline, moments };
}

test('a seek gives the state that the cache had then, also after trimming and in a slice', () => {
  const { timeline, moments } = record();
  const from = moments[13].position;
  const slice = timeline.slice(from, timeline.log.end);
  const check = (line, minimum, offset) => {
    for (const { position, states } of moments.filter((moment) => moment.position >= minimum)) {
      expect([1, 2].map((id) => summarizeReplayedState(line.computeState(id, position - offset)))).toEqual(
        states,
      );
    }
  };
  check(timeline, 0, 0);
  check(slice, from, from);
  timeline.trimBefore(50_000);
  expect(timeline.log.start).toBeGreaterThan(30_000);
  check(timeline, timeline.log.start, 0);
});

test('a seek does not replay from the start', () => {
  const { timeline } = record();
  const read = vi.spyOn(timeline.log, 'read');
  timeline.computeState(1, timeline.log.end - 100);
  expect(timeline.log.end).toBeGreaterThan(60_000);
  expect(read.mock.calls.length).toBeLessThanOrEqual(8192);
});

test('a gap or a contradiction makes the state unknown until a snapshot', () => {
  const empty = { hits: 0, misses: 0, evictions: 0, maxSize: 5, entries: [] };
  const timeline = new Timeline();
  for (const id of [1, 2])
    timeline.addCache({ id, name: 'c', kind: 'cache', source: { id, kind: 'page' } }, empty);
  const accepted = [
    { code: PUT, key: 1 },
    { code: HIT, key: 2 },
    { code: SNAPSHOT, detail: empty },
    { code: GAP },
    { code: HIT, key: 2 },
    { code: PUT, key: 1, cache: 3 },
  ].map((event) => timeline.append({ ...createEmptyEvent(), cache: 1, ...event }));
  expect(accepted).toEqual([true, false, true, true, true, false]);
  const getStatuses = (id) => [1, 2, 3, 4, 5].map((position) => timeline.computeState(id, position).status);
  expect(getStatuses(1)).toEqual(['known', 'unknown', 'known', 'unknown', 'unknown']);
  expect(getStatuses(2)).toEqual(Array(5).fill('known'));
});

test('a recorder stops at its limit, keeps its events, and releases the cache', () => {
  const cache = new LruCache({ name: 'limited' });
  const recorder = startRecorder([targets.get(cache)], { maxEvents: 1000 });
  for (let n = 0; n < 50_000; n++) cache.get(n);
  expect(targets.get(cache).probe).toBeUndefined();
  recorder.stop();
  expect([recorder.full, recorder.timeline.getLatestState(1).misses]).toEqual([true, 1000]);
});

test('a range is visited once, in order, where the indexes pass 2 ** 31', () => {
  const log = new EventLog();
  const first = 2 ** 31 - 4096;
  log.dropBefore(first);
  log.end = first;
  for (let key = 0; key < 9000; key++) log.push({ ...createEmptyEvent(), cache: 1 + (key % 2), key }, 0);
  const keys = [];
  log.forEachEvent(1, 9, first + 10, first + 8300, ({ key }) => keys.push(key));
  expect(keys).toEqual(Array.from({ length: 4145 }, (_, index) => 10 + 2 * index));
});
