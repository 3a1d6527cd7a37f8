import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { join } from 'node:path';
import { SERVER_PATHS } from '../../../runtime/protocol/server/index.js';
import type { Credentials } from './credentials.js';
import type { Hub } from './hub.js';
import { checkAuthorization, checkHostAndOrigin, HttpError, readPanelMessage } from './request-checks.js';

export const LOOPBACK_ADDRESS = '127.0.0.1';
const REQUEST_TIMEOUT_MS = 30_000;
const MAX_CONNECTIONS = 256;

const SECURITY_HEADERS = new Map([
  [
    'content-security-policy',
    "default-src 'none'; script-src 'self'; connect-src 'self'; worker-src blob:; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  ],
  ['cross-origin-opener-policy', 'same-origin'],
  ['cross-origin-resource-policy', 'same-origin'],
  ['referrer-policy', 'no-referrer'],
  ['x-content-type-options', 'nosniff'],
  ['cache-control', 'no-store'],
]);

/** The panel's own files, which hold no data and need no token. */
const STATIC_FILES = new Map([
  ['/', ['live.html', 'text/html']],
  ['/live.js', ['live.js', 'text/javascript']],
  ['/icon.svg', ['icon.svg', 'image/svg+xml']],
  ['/viewer.js', ['viewer.js', 'text/javascript']],
]);

export interface ServerContext {
  hub: Hub;
  credentials: Credentials;
  /** The directory of STATIC_FILES. */
  panelDirectory: string;
}

function sendText(
  response: ServerResponse,
  status: number,
  body: string | Buffer,
  type = 'text/plain',
): void {
  response.writeHead(status, { 'content-type': `${type}; charset=utf-8` }).end(body);
}

function parseResumePoint(query: URLSearchParams): { run: string; position: number } | undefined {
  const [run, position] = [query.get('run'), query.get('position') ?? ''];
  if (run === null) return undefined;
  if (!/^\d{1,15}$/.test(position)) throw new HttpError(400, 'position must be an integer ≥ 0.');
  return { run, position: Number(position) };
}

async function handleRequest(
  request: IncomingMessage,
  response: ServerResponse,
  context: ServerContext,
): Promise<void> {
  const { hub, credentials, panelDirectory } = context;
  checkHostAndOrigin(request);
  const [path, search] = (request.url ?? '').split('?');
  const query = new URLSearchParams(search);
  const route = `${request.method} ${path}`;
  const file = request.method === 'GET' ? STATIC_FILES.get(path) : undefined;
  if (file) return sendText(response, 200, await readFile(join(panelDirectory, file[0])), file[1]);
  if (route === `POST ${SERVER_PATHS.token}`) {
    checkAuthorization(request, (secret) => credentials.redeemTicket(secret));
    return sendText(response, 200, credentials.token);
  }

  checkAuthorization(request, (secret) => credentials.isToken(secret));
  if (route === `GET ${SERVER_PATHS.events}`) {
    const resume = parseResumePoint(query);
    hub.openTab(
      response.writeHead(200, { 'content-type': 'application/x-ndjson', connection: 'close' }),
      resume,
    );
  } else if (route === `POST ${SERVER_PATHS.commands}`) {
    const message = await readPanelMessage(request);
    const tab = query.get('tab') ?? '';
    if (!hub.hasTab(tab)) throw new HttpError(409, 'This tab has no open event stream.');
    if (message.type !== 'discover') hub.forwardRequest(tab, message.source, message);
    response.writeHead(204).end();
  } else {
    throw new HttpError(404, 'Not found.');
  }
}

function describeListenError(error: NodeJS.ErrnoException, port: number): string {
  const advice = 'Pass another --port, or omit it to use any free port';
  if (error.code === 'EADDRINUSE') return `Port ${port} is already in use. ${advice}`;
  if (error.code === 'EACCES') return `This user may not listen on port ${port}. ${advice}`;
  return `Cannot start the live panel: ${error.message}`;
}

/** @param port 0 for any free port. */
export async function startHttpServer(port: number, context: ServerContext): Promise<Server> {
  const server = createServer({ requestTimeout: REQUEST_TIMEOUT_MS }, (request, response) => {
    response.on('error', () => {}).setHeaders(SECURITY_HEADERS);
    handleRequest(request, response, context).catch((error) => {
      if (response.headersSent) response.destroy();
      else
        sendText(
          response,
          error instanceof HttpError ? error.status : 500,
          error instanceof HttpError ? error.message : 'The request failed.',
        );
      // The rest of a refused body is discarded, so that the client can read the response.
      request.resume();
    });
  });
  server.maxConnections = MAX_CONNECTIONS;
  try {
    await once(server.listen({ port, host: LOOPBACK_ADDRESS, exclusive: true }), 'listening');
  } catch (error) {
    throw new Error(describeListenError(error as NodeJS.ErrnoException, port));
  }
  // A failed `accept`, as for lack of descriptors, must not end the run.
  return server.on('error', () => {});
}
