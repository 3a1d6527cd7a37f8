import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { SHUTDOWN_GRACE_MS } from './worker-bridge.js';
import { CLAIM_CONFLICT_WAIT_MS, WorkerGroup } from './worker-group.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function createTab() {
  const [sent, forwarded, contested, emptied] = [[], [], [], vi.fn()];
  const group = new WorkerGroup({
    toChannel: (message) => sent.push(message),
    toPanel: ({ type, source }) => forwarded.push(`${type} ${source}`),
    onClaimConflict: (label) => contested.push(label),
    onEmpty: emptied,
  });
  const announce = (worker, startedAt) => {
    group.handleChannelMessage({ type: 'announce', worker, label: worker, startedAt });
    const message = { lruLens: 2, to: 'panel', source: worker, type: 'hello' };
    group.handleChannelMessage({ type: 'report', worker, message });
  };
  const respond = (worker) => {
    const call = sent.findLast((message) => message.type === 'ping' && message.worker === worker);
    group.handleChannelMessage({ ...call, type: 'pong' });
  };
  return { group, announce, respond, forwarded, contested, emptied };
}

test('a page takes as many workers as it made, and none that started before it asked', () => {
  const { group, announce, forwarded } = createTab();
  group.add(1000);
  announce('earlier', 900);
  announce('mine', 1020);
  announce('later', 1030);
  vi.runAllTimers();
  expect(forwarded).toEqual(['hello mine']);
});

test("another tab's claim cancels ours, for every worker that could be either's", () => {
  const { group, announce, forwarded, contested } = createTab();
  for (let index = 0; index < 3; index++) group.add(1000);
  announce('a', 1010);
  announce('b', 1010);
  group.handleChannelMessage({ type: 'claim', worker: 'a' });
  announce('c', 1010);
  vi.runAllTimers();
  expect([forwarded, contested]).toEqual([[], ['a']]);
});

test('a worker that is terminated before it starts leaves no place for a stranger', () => {
  const { group, announce, forwarded } = createTab();
  group.add(1000)();
  group.add(1001);
  announce('second', 1020);
  vi.advanceTimersByTime(SHUTDOWN_GRACE_MS);
  announce('stranger', 2000);
  vi.runAllTimers();
  expect(forwarded).toEqual(['hello second']);
});

test('a busy worker is not taken for the one that was terminated', () => {
  const { group, announce, respond, forwarded, emptied } = createTab();
  const callbacks = ['a', 'b', 'c'].map(() => group.add(1000));
  for (const worker of 'abc') announce(worker, 1010);
  vi.advanceTimersByTime(CLAIM_CONFLICT_WAIT_MS);
  forwarded.length = 0;
  callbacks[1]();
  respond('a');
  vi.runAllTimers();
  expect(forwarded).toEqual([]);
  respond('c');
  vi.runAllTimers();
  expect(forwarded).toEqual(['bye b']);
  expect(emptied).not.toHaveBeenCalled();
  for (const end of callbacks) end();
  vi.runAllTimers();
  expect(forwarded).toEqual(['bye b', 'bye a', 'bye c']);
  expect(emptied).toHaveBeenCalled();
});

test('a worker that ends before its announcement arrives is still reported, then disposed', () => {
  const { group, announce, forwarded } = createTab();
  group.add(1000)();
  announce('brief', 1010);
  vi.runAllTimers();
  expect(forwarded).toEqual(['hello brief', 'bye brief']);
});
