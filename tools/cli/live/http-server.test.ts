import { once } from 'node:events';
import { request as createRequest } from 'node:http';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { afterEach, expect, test, vi } from 'vitest';
import { MAX_REQUEST_BYTES } from '../../../runtime/protocol/server/index.js';
import { addTestThread, startTestServer } from './fixtures/live-server.js';

const COMMAND = {
  lruLens: 1,
  to: 'page',
  source: 'a',
  session: 's',
  type: 'command',
  id: 1,
  cache: 1,
  command: { type: 'clear' },
};

afterEach(() => void vi.useRealTimers());

/** Starts a server with one thread and one open tab. A header whose value is undefined is omitted. */
async function setUp() {
  const server = await startTestServer();
  const thread = addTestThread(server.hub, 'a');
  thread.cache.set(1, 1);
  thread.flush();
  const output = new PassThrough({ encoding: 'utf8' });
  server.hub.openTab(output);
  const { tab } = JSON.parse(output.read().split('\n')[0]);
  async function send(method, path, changedHeaders = {}, body = undefined) {
    const allHeaders = {
      authorization: `Bearer ${server.credentials.token}`,
      'content-type': 'application/json',
      ...changedHeaders,
    };
    const headers = Object.fromEntries(Object.entries(allHeaders).filter(([, value]) => value !== undefined));
    const request = createRequest({
      host: '127.0.0.1',
      port: server.port,
      method,
      path,
      headers,
      agent: false,
    });
    const [response] = await once(request.on('error', () => {}).end(body), 'response');
    return response;
  }
  const postCommand = (headers, body = JSON.stringify(COMMAND)) =>
    send('POST', `/commands?tab=${tab}`, headers, body);
  return { ...server, thread, send, postCommand };
}

test('listens on loopback only, and serves events and commands to its own origin', async () => {
  const { server, port, send, postCommand, thread } = await setUp();
  expect(server.address()).toMatchObject({ address: '127.0.0.1' });
  for (const host of [`127.0.0.1:${port}`, `localhost:${port}`]) {
    const headers = { host, origin: `http://${host}` };
    const response = await send('GET', '/events', headers);
    expect(response.statusCode).toBe(200);
    expect(response.headers).toMatchObject({
      'cache-control': 'no-store',
      'referrer-policy': 'no-referrer',
      'content-security-policy': expect.stringContaining("frame-ancestors 'none'"),
    });
    expect(response.headers).not.toHaveProperty('access-control-allow-origin');
    expect((await postCommand(headers)).statusCode).toBe(204);
    expect(JSON.parse(thread.commandSocket.read()).request.command).toEqual({ type: 'clear' });
  }
});

test.each([
  ['no token', () => ({ authorization: undefined }), 401],
  ['an empty token', () => ({ authorization: 'Bearer ' }), 401],
  ['a wrong token', ({ credentials }) => ({ authorization: `Bearer ${credentials.token.slice(1)}x` }), 401],
  [
    'the ticket as a token',
    ({ credentials }) => ({ authorization: `Bearer ${credentials.issueTicket()}` }),
    401,
  ],
  ['a rebound host', ({ port }) => ({ host: `example.test:${port}` }), 403],
  ['a host that only begins like loopback', ({ port }) => ({ host: `127.0.0.1.example.test:${port}` }), 403],
  ['another port as the host', ({ port }) => ({ host: `127.0.0.1:${port + 1}` }), 403],
  ['a foreign origin', () => ({ origin: 'https://example.test' }), 403],
  ['another local origin', ({ port }) => ({ origin: `http://127.0.0.1:${port + 1}` }), 403],
  ['an opaque origin', () => ({ origin: 'null' }), 403],
])('refuses events and commands with %s', async (_, createHeaders, status) => {
  const context = await setUp();
  const headers = createHeaders(context);
  for (const response of [
    await context.send('GET', '/events', headers),
    await context.postCommand(headers),
  ]) {
    expect(response.statusCode).toBe(status);
    expect(await text(response)).toMatch(/^The (token|Host|Origin) [^\n]*$/);
  }
  expect(context.thread.commandSocket.read()).toBeNull();
});

const LARGE_BODY = JSON.stringify({ ...COMMAND, command: 'x'.repeat(MAX_REQUEST_BYTES) });

test.each([
  ['a form', { 'content-type': 'text/plain' }, JSON.stringify(COMMAND), 415],
  ['broken JSON', {}, '{"type":', 400],
  ['null', {}, 'null', 400],
  ['an unknown type', {}, JSON.stringify({ ...COMMAND, type: 'evaluate' }), 400],
  ['a negative id', {}, JSON.stringify({ ...COMMAND, id: -1 }), 400],
  ['deep nesting', {}, JSON.stringify(COMMAND).replace('"clear"', '['.repeat(1e5) + ']'.repeat(1e5)), 400],
  ['a large body', { connection: 'keep-alive' }, LARGE_BODY, 413],
  ['a large chunked body', { connection: 'keep-alive', 'transfer-encoding': 'chunked' }, LARGE_BODY, 413],
])('refuses %s as a command, and goes on serving', async (_, headers, body, status) => {
  const { postCommand, thread } = await setUp();
  expect((await postCommand(headers, body)).statusCode).toBe(status);
  expect(thread.commandSocket.read()).toBeNull();
  expect((await postCommand({})).statusCode).toBe(204);
});

test('refuses an unknown tab, path or position, a token in the query, and a preflight', async () => {
  const { send, credentials } = await setUp();
  const getStatus = async (...args) => (await send(...args)).statusCode;
  expect(await getStatus('POST', '/commands?tab=other', {}, JSON.stringify(COMMAND))).toBe(409);
  expect(await getStatus('GET', '/../live-server.ts')).toBe(404);
  expect(await getStatus('GET', '/commands')).toBe(404);
  expect(await getStatus('GET', '/events?run=a&position=-1')).toBe(400);
  expect(await getStatus('GET', `/events?token=${credentials.token}`, { authorization: undefined })).toBe(
    401,
  );
  expect(await getStatus('OPTIONS', '/commands', { origin: 'https://example.test' })).toBe(403);
  expect(await getStatus('GET', '/', { host: 'example.test' })).toBe(403);
});

test('exchanges a ticket for the token once, within a minute', async () => {
  const { send, credentials } = await setUp();
  const redeem = (ticket) => send('POST', '/token', { authorization: `Bearer ${ticket}` });
  expect((await redeem('undefined')).statusCode).toBe(401);
  const ticket = credentials.issueTicket();
  expect((await redeem('wrong')).statusCode).toBe(401);
  expect(await text(await redeem(ticket))).toBe(credentials.token);
  expect((await redeem(ticket)).statusCode).toBe(401);
  const expiring = credentials.issueTicket();
  vi.setSystemTime(Date.now() + 61_000);
  expect((await redeem(expiring)).statusCode).toBe(401);
});

test('names a busy port', async () => {
  const { port } = await startTestServer();
  await expect(startTestServer(undefined, port)).rejects.toThrow(
    `Port ${port} is already in use. Pass another --port`,
  );
});
