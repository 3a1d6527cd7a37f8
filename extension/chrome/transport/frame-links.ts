import type { PanelMessage } from '../../../runtime/protocol/index.js';
import type { Frame, TransportSink } from '../../panel/model/connection/transport.js';
import { MessageQueue } from './message-queue.js';

export interface FrameLink {
  readonly frame: Frame;
  readonly queue: MessageQueue;
  port: chrome.runtime.Port | undefined;
}

/** The frames that are known to have a cache, each with its own port, so that its removal is detected. */
export class FrameLinks {
  readonly #tabId: number;
  readonly #sink: TransportSink;
  readonly #links = new Map<string, FrameLink>();
  /** The top document, whether or not it has a cache. */
  #top: Frame | undefined;

  constructor(tabId: number, sink: TransportSink) {
    this.#tabId = tabId;
    this.#sink = sink;
  }

  get(id: string): FrameLink | undefined {
    return this.#links.get(id);
  }

  listLinks(): FrameLink[] {
    return [...this.#links.values()];
  }

  /**
   * @param documentId Chrome's own id for the document, which only an announcement brings. A frame that is found
   * while paused has none, and no port until it announces itself: a port to the whole tab would be closed by
   * the first other frame to decline it.
   */
  open({ id, url, top }: Frame, documentId?: string): FrameLink {
    let link = this.#links.get(id);
    if (!link) {
      link = { frame: { id, url, top }, port: undefined, queue: new MessageQueue() };
      if (top) this.setTop(link.frame);
      this.#links.set(id, link);
    }
    if (!link.port && documentId !== undefined) this.#connect(link, documentId);
    return link;
  }

  /** Closes an iframe that a scan no longer finds, unless it has a port, whose disconnect closes it. */
  markUnreachable(id: string): void {
    const link = this.#links.get(id);
    if (link && !link.port && !link.frame.top) this.#closeFrame(link);
  }

  send(frame: Frame, message: PanelMessage): void {
    const link = this.#links.get(frame.id);
    link?.queue.add(message);
    try {
      link?.port?.postMessage(message);
    } catch {
      // The port has closed, and its `onDisconnect` event is pending.
    }
  }

  /** Sets the top document. Returns true if it replaces one whose unload no port has reported. */
  setTop(top: Frame | undefined): boolean {
    const previous = this.#top;
    if (previous?.id === top?.id) return false;
    if (previous) this.#closePage(previous);
    this.#top = top;
    return previous !== undefined;
  }

  /** Closes every port without notifying the sink. */
  dispose(): void {
    for (const link of this.#links.values()) link.port?.disconnect();
    this.#links.clear();
  }

  #connect(link: FrameLink, documentId: string): void {
    const { frame, queue } = link;
    const port = chrome.tabs.connect(this.#tabId, { name: frame.id, documentId });
    link.port = port;
    port.onMessage.addListener((data: unknown): void => this.#sink.message(frame, data));
    port.onDisconnect.addListener((): void => {
      // Entering the back/forward cache is reported as an error, which Chrome logs unless it is read.
      void chrome.runtime.lastError;
      if (this.#links.get(frame.id) !== link) return;
      if (frame.top) this.#closePage(frame);
      else this.#closeFrame(link);
    });
    // Makes both sides resend the messages from before the port existed.
    for (const message of [...queue.takeMessages(), ...queue.listConnectMessages()])
      port.postMessage(message);
  }

  #closeFrame(link: FrameLink): void {
    this.#links.delete(link.frame.id);
    link.port?.disconnect();
    this.#sink.closed(link.frame);
  }

  #closePage(top: Frame): void {
    const hadLink = this.#links.has(top.id);
    this.#top = undefined;
    for (const link of this.listLinks().sort((a, b) => Number(a.frame.top) - Number(b.frame.top))) {
      this.#closeFrame(link);
    }
    if (!hadLink) this.#sink.closed(top);
  }
}
