import { expect, test, vi } from 'vitest';
import { FROM_PANEL, HIT, PUT } from '../../protocol/event-codes.js';
import { ResultMonitor } from './result-monitor.js';

function createMonitor(value) {
  const watch = new ResultMonitor(2);
  const checkEvent = (code) => watch.checkEvent(code, value, 'before', () => 1);
  checkEvent(PUT);
  return checkEvent;
}

test.each([
  ['a push', [1], (list) => list.push(2)],
  ['the last item of a long list', Array(5000).fill(0), (list) => list.fill(1, -1)],
  ['a list in a field', { cost: 1, path: [] }, ({ path }) => path.push(1)],
  ['a Map', new Map([[1, 1]]), (map) => map.set(1, 2)],
  ['a typed array', new Int32Array(3), (array) => array.fill(1)],
])('it sees %s, once', (_, value, change) => {
  const checkEvent = createMonitor(value);
  expect(checkEvent(HIT)).toBeUndefined();
  change(value);
  expect([checkEvent(HIT)?.id, checkEvent(HIT)]).toEqual([1, undefined]);
});

test('it runs no getter, and an edit from the panel is not reported as a mutation', () => {
  const get = vi.fn();
  const value = Object.defineProperty({ count: 1 }, 'lazy', { get, enumerable: true });
  const checkEvent = createMonitor(value);
  value.count = 2;
  expect([checkEvent(PUT | FROM_PANEL), checkEvent(HIT), get.mock.calls]).toEqual([undefined, undefined, []]);
});

test('a wide result is not read again at every hit', () => {
  const ownKeys = vi.fn(Reflect.ownKeys);
  const wide = Object.fromEntries(Array.from({ length: 20_000 }, (_, index) => [`k${index}`, index]));
  const checkEvent = createMonitor(new Proxy(wide, { ownKeys }));
  for (let iteration = 0; iteration < 1000; iteration++) checkEvent(HIT);
  expect(ownKeys.mock.calls.length).toBeLessThan(10);
});
