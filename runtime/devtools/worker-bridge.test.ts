import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { PROTOCOL_VERSION } from '../protocol/messages.js';
import { EARLY_WAIT_MS, SHUTDOWN_GRACE_MS, WorkerBridge } from './worker-bridge.js';
import { EARLY_SESSION } from './worker-channel.js';

const report = (fields) => ({ lruLens: PROTOCOL_VERSION, to: 'panel', source: 'w', ...fields });
const request = (fields) => ({ lruLens: 1, to: 'page', source: 'w', session: 'panel', ...fields });
const hello = report({ type: 'hello', worker: 'solver' });
const batch = (number, session) =>
  report({ type: 'batch', session, batch: number, next: 0, records: '', text: '' });

function createConnectedBridge() {
  const [toWorker, toPanel, ended] = [[], [], vi.fn()];
  const bridge = new WorkerBridge({
    toWorker: (m) => toWorker.push(m),
    toPanel: (m) => toPanel.push(m),
    onEnd: ended,
  });
  bridge.handleWorkerMessage(hello);
  bridge.handleWorkerMessage(batch(1, EARLY_SESSION));
  return { bridge, toWorker, toPanel, ended };
}

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test("a panel takes over the worker's early session with no response from the worker", () => {
  const { bridge, toWorker, toPanel } = createConnectedBridge();
  bridge.handlePanelMessage(request({ type: 'connect', from: 0 }));
  bridge.handleWorkerMessage(batch(2, EARLY_SESSION));
  bridge.handlePanelMessage(request({ type: 'ack', batch: 2 }));
  vi.runAllTimers();
  expect(toPanel).toEqual([hello, batch(1, 'panel'), batch(2, 'panel')]);
  expect(toWorker).toEqual([request({ type: 'ack', batch: 2, session: EARLY_SESSION })]);
});

test('with no panel the early session ends, and a late panel gets a session of its own', () => {
  const { bridge, toWorker, toPanel } = createConnectedBridge();
  vi.advanceTimersByTime(EARLY_WAIT_MS);
  bridge.handleWorkerMessage(batch(2, EARLY_SESSION));
  bridge.handlePanelMessage({ lruLens: 1, to: 'page', type: 'discover' });
  const connect = request({ type: 'connect', from: 0 });
  bridge.handlePanelMessage(connect);
  bridge.handleWorkerMessage(batch(1, 'panel'));
  expect(toWorker).toEqual([request({ type: 'disconnect', session: EARLY_SESSION }), connect]);
  expect(toPanel).toEqual([hello, hello, batch(1, 'panel')]);
});

test('a worker that ends before the panel has connected is still reported, then disposed, once', () => {
  const { bridge, toPanel, ended } = createConnectedBridge();
  bridge.handleWorkerMessage(report({ type: 'bye' }));
  bridge.end();
  bridge.handlePanelMessage(request({ type: 'connect', from: 0 }));
  vi.advanceTimersByTime(SHUTDOWN_GRACE_MS);
  expect(toPanel).toEqual([hello, batch(1, 'panel'), report({ type: 'bye' })]);
  expect(ended).toHaveBeenCalledOnce();
});

test("another source's requests do not reach the worker", () => {
  const { bridge, toWorker } = createConnectedBridge();
  bridge.handlePanelMessage(request({ type: 'resync', source: 'the page' }));
  expect(toWorker).toEqual([]);
});
