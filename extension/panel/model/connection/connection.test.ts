import * as fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { collectUntil } from '../../../../runtime/cache/fixtures/collect.js';
import { NaiveLru } from '../../../../runtime/cache/fixtures/naive-lru.js';
import { LruCache } from '../../../../runtime/cache/lru-cache.js';
import { targets } from '../../../../runtime/cache/registry.js';
import { getTarget } from '../../../../runtime/capture/get-target.js';
import { toKeyId, toPreview } from '../../../../runtime/capture/raw-values.js';
import { FROM_PANEL, ORIGIN_BITS } from '../../../../runtime/protocol/event-codes.js';
import { MAX_RETAINED_EVENTS } from './connection.js';
import { createLinkedPage, FRAME } from './fixtures/linked-page.js';

let page: ReturnType<typeof createLinkedPage>;
afterEach(() => {
  page.agent.stop();
  vi.useRealTimers();
});

const createRow = (key, value, { hits, flags }) => ({
  key,
  value,
  hits,
  edited: (flags & ORIGIN_BITS) === FROM_PANEL,
});
const getNewestCacheId = (connection) => Math.max(...connection.timeline.caches.keys());

function getCacheSnapshot(cache) {
  const target = getTarget(targets.get(cache));
  const entries = target
    .list()
    .map((entry) => createRow(toKeyId(entry.key, target.metadata), toPreview(entry.value), entry));
  return { ...cache.info(), entries };
}

function getPanelSnapshot(connection) {
  const state = connection.timeline.getLatestState(getNewestCacheId(connection));
  expect(state.status).toBe('known');
  const { entries, ...counts } = state.toSnapshot();
  return {
    ...counts,
    size: state.size,
    entries: entries.map((entry) => createRow(entry.key, entry.value, entry)),
  };
}

function runAccesses(cache, accessCount, keyCount = 50) {
  for (let n = 0; n < accessCount; n++) {
    const key = (n * n) % keyCount;
    if (cache.get(key) === undefined) cache.set(key, n);
  }
}

test('after any operations, edits and overflows the panel equals the cache, and the cache a naive model', async () => {
  const long = 'x'.repeat(10_000);
  const edgeCaseValues = [
    -0,
    Number.NaN,
    Infinity,
    1.5,
    2 ** 40,
    -7,
    '1',
    1n,
    '',
    '\ud800',
    '\x1d\x1f',
    undefined,
    null,
  ];
  const similarValues = [{}, {}, Symbol('s'), Symbol('s'), `${long}a`, `${long}b`];
  const valueArbitrary = fc.oneof(fc.nat(12), fc.constantFrom(...edgeCaseValues, ...similarValues));
  const size = fc.constantFrom(0, 1, 3, 8, Infinity);
  const step = fc.oneof(
    {
      weight: 30,
      arbitrary: fc.tuple(
        fc.constantFrom('get', 'get', 'set', 'set', 'delete'),
        valueArbitrary,
        valueArbitrary,
      ),
    },
    {
      weight: 6,
      arbitrary: fc.tuple(fc.constantFrom('write', 'promote', 'deleteEntry'), valueArbitrary, valueArbitrary),
    },
    { weight: 2, arbitrary: fc.tuple(fc.constant('resize'), size) },
    { weight: 3, arbitrary: fc.tuple(fc.constantFrom('clear', 'deliver', 'deliver', 'reopen', 'repeat')) },
  );
  let dropped = 0;
  const steps = fc.array(step, { maxLength: 150, size: 'max' });
  await fc.assert(
    fc.property(fc.constantFrom(4, 16, 1000), size, steps, (capacity, maxSize, all) => {
      page?.agent.stop();
      page = createLinkedPage({ capacity });
      const cache = new LruCache({ name: 'model', maxSize });
      const model = new NaiveLru(maxSize);
      let connection = page.openPanel();
      for (const [action, ...args] of [...all, ['deliver']]) {
        if (action === 'reopen') {
          connection.close();
          connection = page.openPanel();
        } else if (action === 'repeat') {
          page.agent.flush();
          page.toPanel.push(...page.toPanel);
        } else if (action === 'deliver') {
          page.deliver();
          expect(getPanelSnapshot(connection)).toEqual(getCacheSnapshot(cache));
        } else {
          (action in cache ? cache : getTarget(targets.get(cache)))[action](...args);
          model[action === 'deleteEntry' ? 'delete' : action](...args);
        }
      }
      dropped += connection.droppedEventCount;
      expect([...cache].map(([key, value]) => ({ key, value, hits: cache.hitCount(key) }))).toEqual(
        model.entries,
      );
      expect(cache.info()).toEqual(model.info());
    }),
    { seed: 2, numRuns: 200 },
  );
  expect(dropped).toBeGreaterThan(0);
});

test('a page with no cache posts nothing, even after a discover request', () => {
  page = createLinkedPage();
  page.agent.receive({ lruLens: 1, to: 'page', type: 'discover' });
  page.agent.flush();
  expect(page.toPanel).toEqual([]);
  expect(page.agent.exchange([])).toEqual([]);
});

test('200,000 events in one tick arrive without loss', () => {
  page = createLinkedPage();
  const cache = new LruCache({ name: 'burst', maxSize: 10 });
  const connection = page.openPanel();
  runAccesses(cache, 200_000);
  page.deliver();
  expect(connection.droppedEventCount).toBe(0);
  expect(getPanelSnapshot(connection)).toEqual(getCacheSnapshot(cache));
});

test('a panel opened late gets the last 100,000 events, the number dropped, and the ages that it can know', () => {
  page = createLinkedPage();
  const cache = new LruCache({ name: 'late', maxSize: 10 });
  cache.set('old', 1);
  for (let n = 0; n < 150_000; n++) cache.get('old');
  cache.set('new', 1);
  const connection = page.openPanel();
  expect(connection.droppedEventCount).toBe(150_003 - 100_000);
  expect(connection.timeline.log.length).toBe(1 + 100_000 + 1);
  expect(getPanelSnapshot(connection)).toEqual(getCacheSnapshot(cache));
  expect(connection.timeline.computeState(1, 500).status).toBe('unknown');
  const [recent, old] = connection.timeline.getLatestState(1).toSnapshot().entries;
  expect([Number.isNaN(recent.putAt), Number.isNaN(old.putAt)]).toEqual([false, true]);
});

test('a cache whose events were all dropped is unknown before its snapshot, and one made later is absent', () => {
  page = createLinkedPage();
  const [idle, busy] = [new LruCache({ name: 'quiet' }), new LruCache({ name: 'busy' })];
  idle.set(1, 1);
  for (let n = 0; n < 150_000; n++) busy.get(1);
  const later = new LruCache({ name: 'later' }).set(1, 1);
  const { timeline } = page.openPanel();
  const statuses = [...timeline.caches.values()].map(({ id, name }) => [
    name,
    timeline.computeState(id, 500).status,
  ]);
  expect(Object.fromEntries(statuses)).toEqual({ quiet: 'unknown', busy: 'unknown', later: 'absent' });
  expect([idle.size, later.size]).toEqual([1, 1]);
});

test('a held page keeps everything for the first panel', () => {
  page = createLinkedPage({ hold: true });
  const cache = new LruCache({ name: 'held', maxSize: 10 });
  runAccesses(cache, 150_000);
  const connection = page.openPanel();
  expect(connection.droppedEventCount).toBe(0);
  expect(getPanelSnapshot(connection)).toEqual(getCacheSnapshot(cache));
});

test('the page queue is bounded for a slow panel, which receives the dropped event count', () => {
  page = createLinkedPage();
  const cache = new LruCache({ name: 'flood', maxSize: 2 });
  const connection = page.openPanel();
  const padding = 'x'.repeat(100);
  for (let n = 0; n < 300_000; n++) cache.set(padding + n, padding);
  const queued = page.toPanel.reduce((sum, batch) => sum + batch.records.length + batch.text.length, 0);
  expect(queued).toBeLessThan(40 * 2 ** 20);
  page.deliver();
  expect(connection.droppedEventCount).toBeGreaterThan(0);
  expect(getPanelSnapshot(connection)).toEqual(getCacheSnapshot(cache));
});

test('history is trimmed unless it is held', () => {
  page = createLinkedPage();
  const cache = new LruCache({ name: 'long', maxSize: 100 });
  const connection = page.openPanel();
  const release = connection.hold();
  runAccesses(cache, MAX_RETAINED_EVENTS + 100_000);
  page.deliver();
  expect(connection.timeline.log.start).toBe(0);
  release();
  cache.get(1);
  page.deliver();
  expect(connection.timeline.log.length - MAX_RETAINED_EVENTS).toBeLessThan(20_000);
  expect(getPanelSnapshot(connection)).toEqual(getCacheSnapshot(cache));
});

test('a lost batch is sent again', () => {
  page = createLinkedPage();
  const cache = new LruCache({ name: 'lossy' });
  const connection = page.openPanel();
  cache.set(1, 1);
  page.agent.flush();
  page.toPanel.length = 0;
  cache.set(2, 2);
  page.deliver();
  expect(connection.droppedEventCount).toBe(0);
  expect(getPanelSnapshot(connection)).toEqual(getCacheSnapshot(cache));
});

test('malformed messages are ignored, and a damaged batch gives no wrong state', () => {
  vi.useFakeTimers();
  page = createLinkedPage();
  const cache = new LruCache({ name: 'noisy' });
  const connection = page.openPanel();
  const malformedMessages = [
    null,
    3,
    'x',
    [],
    {},
    { lruLens: 1, to: 'panel', source: page.agent.source, type: 'batch' },
  ];
  page.toPanel.push(...malformedMessages);
  page.toPage.push(...malformedMessages, {
    lruLens: 1,
    to: 'page',
    source: page.agent.source,
    type: 'connect',
  });
  page.deliver();
  cache.set('a', 'b');
  page.agent.flush();
  page.toPanel[0].text = '';
  page.deliver();
  expect(connection.timeline.getLatestState(1).status).toBe('unknown');
  vi.advanceTimersByTime(1000);
  page.deliver();
  expect(getPanelSnapshot(connection)).toEqual(getCacheSnapshot(cache));
});

test('messages delivered by the hook during a pause are not applied twice', async () => {
  page = createLinkedPage();
  const cache = new LruCache({ name: 'paused' });
  const connection = page.openPanel();
  cache.set('a', 1);
  const cleared = connection.sendCommand(1, { type: 'clear' });
  for (const message of page.agent.exchange(page.toPage)) page.getSink().message(FRAME, message);
  await cleared;
  cache.set('b', 2);
  page.deliver();
  expect([...cache.keys()]).toEqual(['b']);
  expect(getPanelSnapshot(connection)).toEqual(getCacheSnapshot(cache));
});

test('a navigation resets the timeline, unless a recording holds the timeline', async () => {
  page = createLinkedPage();
  const cache = new LruCache({ name: 'kept' });
  const connection = page.openPanel();
  runAccesses(cache, 10);
  page.deliver();
  const release = connection.hold();
  const pendingCommand = connection.sendCommand(1, { type: 'clear' });
  page.toPage.length = 0;
  page.getSink().closed(FRAME);
  await expect(pendingCommand).rejects.toThrow('The application disconnected');
  expect(connection.timeline.getLatestState(1).disposed).toBe(true);
  const recorded = connection.timeline.log.length;
  page.discover();
  expect(connection.timeline.log.length).toBe(recorded + 1);
  expect(getPanelSnapshot(connection)).toEqual(getCacheSnapshot(cache));
  release();
  page.getSink().closed(FRAME);
  expect(connection.timeline.caches.size).toBe(0);
});

test('a cache used near stack overflow stays consistent, and the panel matches it', () => {
  page = createLinkedPage();
  const cache = new LruCache({ name: 'deep', maxSize: 5 });
  const connection = page.openPanel();
  let next = 0;
  const recurse = () => {
    try {
      recurse();
    } catch {}
    cache.get(next - 2);
    cache.set(next++ % 3 ? next : { next }, [next]);
  };
  recurse();
  page.deliver();
  expect([...cache.keys()]).toHaveLength(5);
  expect(getPanelSnapshot(connection)).toEqual(getCacheSnapshot(cache));
});

test('describing a Proxy runs no trap, so one that uses the same cache changes nothing', () => {
  page = createLinkedPage();
  const cache = new LruCache({ name: 'proxy', maxSize: 5 });
  const connection = page.openPanel();
  const ownKeys = (target) => {
    cache.get('a');
    return Reflect.ownKeys(target);
  };
  cache.set('a', 1).set('p', new Proxy({}, { ownKeys }));
  page.deliver();
  page.deliver();
  const { hits, entries } = getPanelSnapshot(connection);
  expect([hits, entries.map((entry) => entry.key)]).toEqual([0, ['"p"', '"a"']]);
});

test('watching keeps no evicted object or dropped cache alive, and shows the cache as disposed', async () => {
  page = createLinkedPage();
  const retained = new LruCache({ name: 'kept', maxSize: 1 });
  const connection = page.openPanel();
  const refs = (() => {
    const [key, value] = [{}, {}];
    new LruCache({ name: 'dropped' }).set(1, 1);
    retained.set(key, value).set(1, 1);
    return [new WeakRef(key), new WeakRef(value)];
  })();
  const isDone = () => {
    page.deliver();
    return connection.timeline.getLatestState(2).disposed && refs.every((ref) => !ref.deref());
  };
  expect(await collectUntil(isDone)).toBe(true);
  expect(retained.size).toBe(1);
});

test.each([
  [{ lruLens: 2 }, { protocol: 2, packageVersion: '0.1.0' }],
  [
    { lruLens: 99, version: '9.1.0' },
    { protocol: 99, packageVersion: '9.1.0' },
  ],
])(
  'a runtime that sends %j is reported, never connected to, and removed with its frame',
  (hello, expected) => {
    page = createLinkedPage();
    const connection = page.openPanel();
    expect(connection.mismatchedRuntime).toBeUndefined();
    page.getSink().message(FRAME, { ...hello, to: 'panel', source: 'other', type: 'hello' });
    expect([connection.mismatchedRuntime, page.toPage]).toEqual([expected, []]);
    page.getSink().closed(FRAME);
    expect(connection.mismatchedRuntime).toBeUndefined();
  },
);
