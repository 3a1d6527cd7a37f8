import { afterEach, expect, test, vi } from 'vitest';
import { createInstrumenter } from './create-instrumenter.js';

afterEach(() => vi.unstubAllGlobals());

function createEvent() {
  const listeners = new Set();
  return {
    listeners,
    addListener: (listener) => listeners.add(listener),
    removeListener: (listener) => listeners.delete(listener),
    emit(...args) {
      for (const listener of [...listeners]) listener(...args);
    },
  };
}

/** A headless browser shows no debugging banner, so these tests use a mock. */
async function startWithMockChrome() {
  const ports = [];
  const connect = () => ports[ports.push({ disconnect: vi.fn(), onDisconnect: createEvent() }) - 1];
  const chromeDebugger = {
    attach: async () => {},
    detach: async () => {},
    sendCommand: async () => ({ frameTree: { frame: { id: 'main', url: 'http://127.0.0.1/' } } }),
    onDetach: createEvent(),
    onEvent: createEvent(),
  };
  const inspectedWindow = { eval: (_code, _options, callback) => callback(undefined), reload() {} };
  vi.stubGlobal('chrome', { debugger: chromeDebugger, runtime: { connect }, devtools: { inspectedWindow } });
  vi.stubGlobal('fetch', async () => new Response('var runtime = {};'));
  const { store, start, stop } = createInstrumenter(7);
  await start();
  return { store, stop, ports, chromeDebugger };
}

test('cancelling Chrome’s banner stops instrumentation, and says so', async () => {
  const { store, chromeDebugger } = await startWithMockChrome();
  chromeDebugger.onDetach.emit({ tabId: 8 }, 'canceled_by_user');
  expect(store.getState().status).toBe('on');
  chromeDebugger.onDetach.emit({ tabId: 7 }, 'canceled_by_user');
  expect(store.getState()).toMatchObject({
    status: 'off',
    notice: { text: expect.stringContaining('banner was cancelled') },
  });
  expect(chromeDebugger.onEvent.listeners.size).toBe(0);
});

test('the port that guards the attachment is reopened when Chrome stops the service worker', async () => {
  const { stop, ports } = await startWithMockChrome();
  ports[0].onDisconnect.emit();
  stop();
  expect(ports.map(({ disconnect }) => disconnect.mock.calls.length)).toEqual([0, 1]);
});
