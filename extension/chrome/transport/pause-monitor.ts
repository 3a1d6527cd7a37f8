import { isPageMessage, type PanelMessage, REQUEST_VERSION } from '../../../runtime/protocol/index.js';
import type { TransportSink } from '../../panel/model/connection/transport.js';
import type { FrameLinks } from './frame-links.js';
import {
  type DiscoveredFrame,
  exchangeMessages,
  type FrameScan,
  listDocumentUrls,
  scanFrame,
} from './page-eval.js';

const RUNNING_INTERVAL_MS = 400;
const PAUSED_INTERVAL_MS = 100;
/** Frames with no known cache are scanned once in this many polls: a page may have dozens. */
const POLLS_PER_FULL_SCAN = 8;

const DISCOVER: PanelMessage = { lruLens: REQUEST_VERSION, to: 'page', type: 'discover' };

/**
 * A paused page receives no messages, and DevTools does not notify an extension of pauses. While the panel
 * is visible this class polls for them, and relays the messages of paused frames through the runtime's hook.
 */
export class PauseMonitor {
  readonly #links: FrameLinks;
  readonly #sink: TransportSink;
  readonly #onUnreachable: () => void;
  /** The URLs of the frames with a pending evaluation, at most one each. Undefined is the top frame. */
  readonly #busy = new Set<string | undefined>();
  readonly #paused = new Set<string | undefined>();
  /** Maps a document's id to the URL of the frame whose scan found it. */
  readonly #reachedFrom = new Map<string, string | undefined>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #pollCount = 0;
  #failedScanCount = 0;

  /** @param onUnreachable Called once when the top frame stops responding. */
  constructor(links: FrameLinks, sink: TransportSink, onUnreachable: () => void) {
    this.#onUnreachable = onUnreachable;
    this.#links = links;
    this.#sink = sink;
  }

  start(): void {
    this.#pollCount = 0;
    this.#schedulePoll(0);
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** Polls immediately if a frame is paused, so that a queued message does not wait for the next poll. */
  flushIfPaused(): void {
    if (this.#timer !== undefined && this.#paused.size > 0) this.#schedulePoll(0);
  }

  #schedulePoll(delay: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout((): void => void this.#pollFrames(), delay);
  }

  async #pollFrames(): Promise<void> {
    this.#schedulePoll(this.#paused.size > 0 ? PAUSED_INTERVAL_MS : RUNNING_INTERVAL_MS);
    const frameUrls = new Set([undefined, ...this.#paused, ...this.#listLinkedFrameUrls()]);
    for (const frameUrl of frameUrls) void this.#pollFrame(frameUrl);
    if (this.#pollCount++ % POLLS_PER_FULL_SCAN !== 0) return;
    for (const url of await listDocumentUrls()) if (!frameUrls.has(url)) void this.#pollFrame(url);
  }

  #listLinkedFrameUrls(): (string | undefined)[] {
    for (const id of this.#reachedFrom.keys()) if (!this.#links.get(id)) this.#reachedFrom.delete(id);
    return this.#links.listLinks().map(({ frame }) => {
      if (frame.top) return undefined;
      return this.#reachedFrom.has(frame.id) ? this.#reachedFrom.get(frame.id) : frame.url;
    });
  }

  async #pollFrame(frameUrl: string | undefined): Promise<void> {
    if (this.#busy.has(frameUrl)) return;
    this.#busy.add(frameUrl);
    try {
      const scan = await scanFrame(frameUrl);
      if (frameUrl === undefined) this.#recordTopFrameScan(scan !== undefined);
      const documents = this.#claimDocuments(frameUrl, scan);
      this.#setPaused(frameUrl, scan?.paused === true && documents.length > 0);
      if (scan?.paused) await Promise.all(documents.map((discovered) => this.#relayMessages(discovered)));
    } finally {
      this.#busy.delete(frameUrl);
    }
  }

  /** A single failure may be a navigation in progress, so only the second one is reported. */
  #recordTopFrameScan(succeeded: boolean): void {
    this.#failedScanCount = succeeded ? 0 : this.#failedScanCount + 1;
    if (this.#failedScanCount === 2) this.#onUnreachable();
  }

  /** Returns the documents assigned to `frameUrl`. Scans of several frames may find the same document. */
  #claimDocuments(frameUrl: string | undefined, scan: FrameScan | undefined): DiscoveredFrame[] {
    const documents = scan?.documents ?? [];
    for (const [id, from] of this.#reachedFrom) {
      if (from !== frameUrl || documents.some((discovered) => discovered.id === id)) continue;
      this.#reachedFrom.delete(id);
      this.#links.markUnreachable(id);
    }
    return documents.filter(({ id }) => {
      if (frameUrl === undefined || !this.#reachedFrom.has(id)) this.#reachedFrom.set(id, frameUrl);
      return this.#reachedFrom.get(id) === frameUrl;
    });
  }

  #setPaused(frameUrl: string | undefined, paused: boolean): void {
    const wasPaused = this.#paused.size > 0;
    if (paused) this.#paused.add(frameUrl);
    else this.#paused.delete(frameUrl);
    if (wasPaused !== this.#paused.size > 0) this.#sink.paused(!wasPaused);
  }

  async #relayMessages(discovered: DiscoveredFrame): Promise<void> {
    const link = this.#links.get(discovered.id);
    const responses = await exchangeMessages(discovered.route, [
      DISCOVER,
      ...(link?.queue.takeMessages() ?? []),
    ]);
    const messages = responses.filter(isPageMessage);
    if (messages.length === 0 || (link && this.#links.get(discovered.id) !== link)) return;
    const { frame } = this.#links.open(discovered);
    this.#reachedFrom.set(discovered.id, discovered.route.frameURL);
    for (const message of messages) this.#sink.message(frame, message);
  }
}
