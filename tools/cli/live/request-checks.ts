import type { IncomingMessage } from 'node:http';
import { isPanelMessage, type PanelMessage } from '../../../runtime/protocol/index.js';
import { MAX_REQUEST_BYTES } from '../../../runtime/protocol/server/index.js';

const LOOPBACK_NAMES = ['127.0.0.1', 'localhost'];
/** Deeper JSON would overflow the stack when it is serialized again. A command has four levels at most. */
const MAX_JSON_DEPTH = 16;

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** The Host check defeats DNS rebinding, and the Origin check a request from any other page. */
export function checkHostAndOrigin({ headers: { host, origin }, socket }: IncomingMessage): void {
  const hosts = LOOPBACK_NAMES.map((name) => new URL(`http://${name}:${socket.localPort}`).host);
  if (!hosts.includes(host ?? '')) throw new HttpError(403, `The Host header must be ${hosts.join(' or ')}.`);
  if (origin !== undefined && origin !== `http://${host}`)
    throw new HttpError(403, `The Origin header must be http://${host}.`);
}

/** @param isValid Checks the secret in the header `Authorization: Bearer SECRET`. */
export function checkAuthorization({ headers }: IncomingMessage, isValid: (secret: string) => boolean): void {
  const secret = /^Bearer (\S+)$/.exec(headers.authorization ?? '')?.[1];
  if (secret === undefined || !isValid(secret))
    throw new HttpError(401, 'The token is missing or wrong. Open the URL that lru-lens printed.');
}

async function readBody(request: IncomingMessage): Promise<string> {
  const tooLarge = new HttpError(413, `A request may have at most ${MAX_REQUEST_BYTES / 2 ** 20} MB.`);
  if (Number(request.headers['content-length']) > MAX_REQUEST_BYTES) throw tooLarge;
  const chunks: Buffer[] = [];
  let byteCount = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    byteCount += chunk.length;
    if (byteCount > MAX_REQUEST_BYTES) throw tooLarge;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

function isShallow(value: unknown, maxDepth: number): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return maxDepth > 0 && Object.values(value).every((member) => isShallow(member, maxDepth - 1));
}

/** The thread that receives a command validates its fields. */
export async function readPanelMessage(request: IncomingMessage): Promise<PanelMessage> {
  if (request.headers['content-type']?.split(';')[0] !== 'application/json')
    throw new HttpError(415, 'The Content-Type header must be application/json.');
  const body = await readBody(request);
  let message: unknown;
  try {
    message = JSON.parse(body);
  } catch {
    throw new HttpError(400, 'The body is not JSON.');
  }
  if (isPanelMessage(message) && isShallow(message, MAX_JSON_DEPTH)) return message;
  throw new HttpError(400, 'The body is not a panel message.');
}
