// The hub and the panel's own transport, over HTTP.
import { PassThrough } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ServerTransport } from '../../../extension/page/live/server-transport.js';
import { Connection } from '../../../extension/panel/model/connection/connection.js';
import { Code } from '../../../runtime/protocol/index.js';
import { addTestThread, startTestServer } from './fixtures/live-server.js';

const SMALL_LIMITS = { maxEvents: 100, maxCharacters: 1e6 };
const waitUntil = (check) => vi.waitFor(check, { timeout: 10_000, interval: 10 });

function openPanel(origin, getToken) {
  const connection = new Connection(new ServerTransport(origin, async () => getToken()), () => {});
  onTestFinished(() => connection.close());
  return connection;
}

const connectTo = ({ origin, credentials }) => openPanel(origin, () => credentials.token);
const findCacheId = ({ timeline }, name) =>
  [...timeline.caches.values()].findLast((cache) => cache.name === name)?.id;
const getState = (panel, name) => panel.timeline.getLatestState(findCacheId(panel, name));

function expectMirror(panel, name, cache) {
  const { hits, misses, evictions } = cache.info();
  return waitUntil(() => {
    const snapshot = getState(panel, name).toSnapshot();
    expect(snapshot).toMatchObject({ hits, misses, evictions });
    expect(snapshot.entries.map(({ key, value }) => [key, value])).toEqual([...cache.entries()]);
  });
}

function access({ cache, flush }, count) {
  for (let index = 0; index < count; index++) {
    const key = (index * index + count) % 23;
    if (cache.get(key) === undefined) cache.set(key, index);
    if (index % 5 === 0) flush();
  }
  flush();
}

test('a tab that opens late gets the same history as one that was open, with the time of each exit', async () => {
  const server = await startTestServer();
  const early = connectTo(server);
  await waitUntil(() => expect(early.status).toBe('ready'));
  const [first, second] = ['first', 'second'].map((id) => addTestThread(server.hub, id));
  access(first, 40);
  first.sink.close();
  access(second, 50);
  await expectMirror(early, 'second', second.cache);
  const late = connectTo(server);
  await expectMirror(late, 'second', second.cache);
  const readEvents = ({ timeline: { log } }) =>
    Array.from({ length: log.end }, (_, index) => log.read(index));
  expect(readEvents(late)).toEqual(readEvents(early));
  expect(readEvents(late).filter(({ code }) => code === Code.DISPOSED)).toHaveLength(1);
});

test('after the history was trimmed and the script has exited, a new tab still gets the exact state', async () => {
  const server = await startTestServer(SMALL_LIMITS);
  const [idle, script] = ['idle', 'script'].map((id) => addTestThread(server.hub, id));
  access(idle, 30);
  access(script, 1000);
  server.hub.reportExit('exit code 3');
  const panel = connectTo(server);
  await expectMirror(panel, 'idle', idle.cache);
  await expectMirror(panel, 'script', script.cache);
  await waitUntil(() => expect(panel.status).toBe('exited'));
  expect(panel.timeline.log.length).toBeLessThanOrEqual(102);
  expect(panel.droppedEventCount).toBe(0);
  await expect(panel.sendCommand(findCacheId(panel, 'script'), { type: 'clear' })).rejects.toThrow(
    'has exited',
  );
});

test.each([
  ['resumes with no duplicate', undefined],
  ['reports the gap if it fell behind', SMALL_LIMITS],
])('a tab whose stream broke %s', async (_, limits) => {
  const server = await startTestServer(limits);
  const [kept, exited] = ['kept', 'exited'].map((id) => addTestThread(server.hub, id));
  access(kept, 10);
  access(exited, 10);
  const panel = connectTo(server);
  await expectMirror(panel, 'exited', exited.cache);
  server.server.closeAllConnections();
  await waitUntil(() => expect(panel.status).toBe('disconnected'));
  exited.sink.close();
  access(kept, 500);
  await expectMirror(panel, 'kept', kept.cache);
  expect(panel.timeline.caches.size).toBe(2);
  expect(getState(panel, 'exited').disposed).toBe(true);
  const { log } = panel.timeline;
  const eventCount = [kept, exited]
    .map(({ cache }) => cache.info())
    .reduce((sum, { hits, misses, evictions }) => sum + hits + 2 * misses + evictions, 0);
  const isSynthetic = (index) => [Code.SNAPSHOT, Code.GAP, Code.DISPOSED].includes(log.getKind(index));
  const receivedCount = Array.from({ length: log.end }, (_, index) => index).filter(
    (index) => !isSynthetic(index),
  ).length;
  expect(receivedCount + panel.droppedEventCount).toBe(eventCount);
  expect(panel.droppedEventCount > 0).toBe(limits !== undefined);
});

test('a tab follows a new run on the same port once it has its token', async () => {
  const first = await startTestServer();
  let { token } = first.credentials;
  const panel = openPanel(first.origin, () => token);
  const old = addTestThread(first.hub, 'old');
  access(old, 10);
  await expectMirror(panel, 'old', old.cache);
  first.close();
  const second = await startTestServer(undefined, first.port);
  const thread = addTestThread(second.hub, 'new');
  access(thread, 20);
  await waitUntil(() => expect(panel.status).toBe('unauthorized'));
  ({ token } = second.credentials);
  await expectMirror(panel, 'new', thread.cache);
  expect(panel.timeline.caches.size).toBe(1);
});

test('each tab gets its own replies, and a fifth tab displaces the oldest', async () => {
  const server = await startTestServer();
  const thread = addTestThread(server.hub, 'a');
  access(thread, 1);
  const disconnectedTabs = [];
  thread.commandSocket.on('data', (line) => {
    const { panel, request } = JSON.parse(line);
    if (request.type === 'disconnect') disconnectedTabs.push(panel);
    else thread.sink.receive({ reply: { ok: true, result: request.command }, panel, commandId: request.id });
  });
  const panels = [];
  for (let index = 0; index < 5; index++) {
    panels.push(connectTo(server));
    await expectMirror(panels[index], 'a', thread.cache);
  }
  await waitUntil(() => expect(panels[0].status).toBe('displaced'));
  expect(disconnectedTabs).toHaveLength(1);
  expect(await Promise.all(panels.slice(1).map((panel, index) => panel.sendCommand(1, index)))).toEqual([
    0, 1, 2, 3,
  ]);
});

test('a tab that reads nothing, and any number of restarts, retain a bounded amount', async () => {
  const { hub, history } = await startTestServer({ maxEvents: 1e6, maxCharacters: 1e6 });
  const output = new PassThrough({ highWaterMark: 1024 });
  hub.openTab(output);
  for (let index = 0; index < 50; index++) {
    const thread = addTestThread(hub, `restart ${index}`);
    access(thread, 100);
    thread.sink.close();
  }
  expect(output.writableLength + output.readableLength).toBeLessThan(5000);
  expect(history.end).toBeGreaterThan(1000);
  expect(history.end - history.start).toBeLessThan(100);
  expect(history.trimmedStates.size).toBeLessThanOrEqual(1);
});
