import type { Protocol } from 'devtools-protocol';
import { getHeader } from './rewriting/headers.js';

const REDIRECT_STATUSES = [301, 302, 303, 307, 308];

/** Returns what a paused response contains, or undefined if it contains no code that the page runs. */
export function classifyResponse(
  event: Protocol.Fetch.RequestPausedEvent,
): 'document' | 'script' | undefined {
  const { resourceType, responseStatusCode: status, responseHeaders: headers = [], request } = event;
  if (status === undefined || status === 204 || REDIRECT_STATUSES.includes(status)) return undefined;
  if (!/^(?:https?|file):/.test(request.url)) return undefined;
  const type = getHeader(headers, 'content-type')?.split(';')[0].toLowerCase() ?? '';
  if (resourceType === 'Document') {
    const isDownload = /^\s*attachment/i.test(getHeader(headers, 'content-disposition') ?? '');
    return type.trim() === 'text/html' && !isDownload ? 'document' : undefined;
  }
  if (status !== 200) return undefined;
  // A classic script runs with almost any type, and the other types are those of modules that are not JavaScript.
  const isScript =
    resourceType === 'Script' ? !/json|css|wasm|html/.test(type) : /(?:java|ecma)script/.test(type);
  return isScript ? 'script' : undefined;
}
