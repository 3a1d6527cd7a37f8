import { expect, onTestFinished, test, vi } from 'vitest';
import { LruCache, memoize } from '../index.js';
import { parseAccessLog, parseTrace, recordTrace, serializeTrace, stateAt } from './index.js';

const roundTripRecording = (recording) => parseTrace(serializeTrace(recording.stop()));

test('a name means the one cache of that name that was used', async () => {
  const [idle, used, other] = [1, 2, 3].map(() => memoize((n) => n, { name: 'f' }));
  idle(1);
  const recording = recordTrace();
  used(2);
  expect(stateAt(await roundTripRecording(recording), 'f').entries).toMatchObject([{ label: 'f(2)' }]);

  const both = recordTrace();
  used(2);
  other(3);
  expect(() => stateAt(both.stop(), 'f')).toThrow('3 caches in this trace are named "f"');
  expect(() => stateAt(both.stop(), idle)).toThrow('cache must be a name or an id');
});

test("a cache is recorded through a Proxy, such as Vue's reactive", async () => {
  const cache = new Proxy(new LruCache({ name: 'c' }), {});
  const recording = recordTrace(cache);
  cache.set('a', 1);
  expect(stateAt(await roundTripRecording(recording), 'c').entries).toMatchObject([{ label: '"a"' }]);
  expect(() => recordTrace(new Proxy({}, {}))).toThrow('recordTrace takes an LruCache');
});

test('the state of a cache with weights has them, as its info does', async () => {
  const cache = new LruCache({ name: 'c', maxWeight: 5, weigh: (text) => text.length });
  const recording = recordTrace(cache);
  cache.set(1, 'abc').set(2, 'de').set(3, 'f');
  const trace = await roundTripRecording(recording);
  expect(stateAt(trace, 'c')).toMatchObject({ ...cache.info(), entries: [{ weight: 1 }, { weight: 2 }] });
  expect(stateAt(trace, 'c', 0)).toMatchObject({ weight: 0, maxWeight: 5 });
});

test('any valid maxSize can be read back', async () => {
  const cache = new LruCache({ name: 'c', maxSize: Number.MAX_VALUE });
  const recording = recordTrace(cache);
  cache.resize(2 ** 53);
  const trace = await roundTripRecording(recording);
  expect([0, 1].map((index) => stateAt(trace, 'c', index).maxSize)).toEqual([Number.MAX_VALUE, 2 ** 53]);
});

test('so can expiries under a clock set before 1970', async () => {
  vi.useFakeTimers({ now: -5000 });
  onTestFinished(() => vi.useRealTimers());
  const cache = new LruCache({ name: 'c', ttl: 100 }).set(1, 1);
  const recording = recordTrace(cache);
  cache.set(2, 2);
  const { entries } = stateAt(await roundTripRecording(recording), 'c');
  expect(entries.map(({ expiresAt }) => expiresAt)).toEqual([-4900, -4900]);
});

test('options that would be ignored are rejected', async () => {
  const cache = new LruCache();
  const trace = recordTrace(cache).stop();
  expect(() => serializeTrace(trace, true)).toThrow('options must be an object such as { anonymize }');
  expect(() => recordTrace(cache, new LruCache())).toThrow('options must be an object');
  expect(() => recordTrace(cache, null)).toThrow('got Null');
  expect(() => recordTrace(cache, { limit: 5 })).toThrow('Unknown option "limit"');
  await expect(parseAccessLog('key,id\n1,2', 'id')).rejects.toThrow('such as { column }; got String');
  await expect(parseAccessLog('key,id\n1,2', { col: 'id' })).rejects.toThrow('Unknown option "col"');
});
