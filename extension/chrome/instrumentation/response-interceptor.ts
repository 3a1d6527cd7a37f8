import type { Protocol } from 'devtools-protocol';
import type { SkippedCode } from '../../../runtime/protocol/index.js';
import { getUrlPath } from '../../../runtime/transform/bundles/index.js';
import { attachSourceMap } from './debugger/attach-source-map.js';
import { readIntegrityValues } from './debugger/read-integrity.js';
import { ignoreClosedTarget, type Session, sendCommand } from './debugger/session.js';
import { IntegrityTracker } from './integrity-tracker.js';
import type { PageProgress } from './page-progress.js';
import { createReplacementHeaders, getHeader, type Header } from './rewriting/headers.js';
import { type PausedResponse, PLUGIN_REASON } from './rewriting/rewrite-result.js';
import type { ScriptResult } from './rewriting/rewrite-script.js';
import { Rewriter } from './workers/rewriter.js';

/** The transformed script must fit in one message to the debugger, which carries at most 64 MiB. */
const MAX_BODY_BYTES = 20 * 2 ** 20;
const SIZE_REASON = `It exceeds the limit of ${MAX_BODY_BYTES / 2 ** 20} MiB.`;

type PausedRequest = Protocol.Fetch.RequestPausedEvent;

interface Outcome {
  /** Absent if the response is served unchanged. */
  base64Body?: string;
  headers?: Header[];
  skipped: SkippedCode[];
}

const skipFile = (file: string, reason: string): Outcome => ({ skipped: [{ file, reason }] });

export function continueRequest(session: Session, { requestId }: PausedRequest): void {
  sendCommand(session, 'Fetch.continueRequest', { requestId }).catch(ignoreClosedTarget);
}

async function readBody(session: Session, { requestId }: PausedRequest): Promise<string> {
  const { body, base64Encoded } = await sendCommand(session, 'Fetch.getResponseBody', { requestId });
  return base64Encoded ? body : new TextEncoder().encode(body).toBase64();
}

/** Replaces the bodies of paused documents and scripts with instrumented ones. */
export class ResponseInterceptor {
  readonly integrity = new IntegrityTracker();
  hasReplacedDocument = false;
  readonly #rewriter = new Rewriter();
  readonly #framesWithPlugin = new Set<string>();

  /** Resumes the request, whatever fails. */
  async intercept(
    session: Session,
    event: PausedRequest,
    kind: 'document' | 'script',
    progress: PageProgress,
  ): Promise<void> {
    const { requestId, request, responseStatusCode = 200, responseHeaders = [] } = event;
    const file = getUrlPath(request.url);
    progress.startFile(file);
    let outcome: Outcome;
    try {
      outcome = await this.#rewriteResponse(session, event, kind, file, progress.signal);
      if (outcome.base64Body === undefined) continueRequest(session, event);
      else {
        await sendCommand(session, 'Fetch.fulfillRequest', {
          requestId,
          responseCode: responseStatusCode,
          responsePhrase: event.responseStatusText || 'OK',
          responseHeaders: createReplacementHeaders(outcome.headers ?? responseHeaders),
          body: outcome.base64Body,
        });
      }
    } catch (error) {
      outcome = skipFile(file, `Its response could not be replaced. ${(error as Error).message}`);
      continueRequest(session, event);
    }
    progress.finishFile(request.url, file, outcome.skipped);
  }

  resetPage(): void {
    this.hasReplacedDocument = false;
    this.integrity.resetPage();
  }

  close(): void {
    this.#rewriter.close();
  }

  async #rewriteResponse(
    session: Session,
    event: PausedRequest,
    kind: string,
    file: string,
    signal: AbortSignal,
  ): Promise<Outcome> {
    const { frameId, request, responseHeaders: headers = [] } = event;
    if (kind === 'document') this.#framesWithPlugin.delete(frameId);
    else if (this.#framesWithPlugin.has(frameId)) return skipFile(file, PLUGIN_REASON);
    if (Number(getHeader(headers, 'content-length')) > MAX_BODY_BYTES) return skipFile(file, SIZE_REASON);
    if (getHeader(headers, 'unencoded-digest'))
      return skipFile(file, 'Its Unencoded-Digest header fixes its content.');
    const known = kind === 'script' && this.#rewriter.findByEntityTag(request.url, headers);
    if (known) return this.#checkScript(session, event, known, () => readBody(session, event), signal);
    const base64Body = await readBody(session, event);
    if (base64Body.length * 0.75 > MAX_BODY_BYTES) return skipFile(file, SIZE_REASON);
    const response = { url: request.url, headers, base64Body };
    if (kind === 'document') return this.#rewriteDocument(response, frameId, file);
    const result = await this.#rewriter.rewriteScript(response, file);
    return this.#checkScript(session, event, result, async () => base64Body, signal);
  }

  async #rewriteDocument(response: PausedResponse, frameId: string, file: string): Promise<Outcome> {
    const result = await this.#rewriter.rewriteDocument(response, file, this.integrity.knownScripts);
    if (result.hasPlugin) this.#framesWithPlugin.add(frameId);
    this.hasReplacedDocument ||= result.base64Body !== undefined;
    this.integrity.addDocument(frameId, result.integrityByUrl);
    this.integrity.addMentionedDigests(result);
    return result;
  }

  /** Returns `result` if the page can be given it. */
  async #checkScript(
    session: Session,
    { frameId, request: { url }, resourceType }: PausedRequest,
    result: ScriptResult,
    readOriginal: () => Promise<string>,
    signal: AbortSignal,
  ): Promise<Outcome> {
    if (result.hasPlugin) this.#framesWithPlugin.add(frameId);
    this.integrity.addMentionedDigests(result);
    if (result.base64Body === undefined) return result;
    const isDynamic = resourceType === 'Script' && !this.integrity.isDeclared(url);
    const obstacle = await this.integrity.findObstacle({
      url,
      readOriginal,
      output: result.base64Body,
      dynamicValues: isDynamic ? await readIntegrityValues(session, frameId, url) : [],
    });
    if (obstacle) return skipFile(getUrlPath(url), obstacle);
    if (this.#framesWithPlugin.has(frameId)) return skipFile(getUrlPath(url), PLUGIN_REASON);
    if (result.detachedMap) void attachSourceMap(url, result.detachedMap, signal);
    return result;
  }
}
