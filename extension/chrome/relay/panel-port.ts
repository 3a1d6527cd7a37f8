import {
  isPanelMessage,
  type PageMessage,
  type PanelMessage,
  REQUEST_VERSION,
} from '../../../runtime/protocol/index.js';

/** The window posts to itself, so '*' reaches nobody else, and it also works where the origin is opaque. */
export function postToPage(message: PanelMessage): void {
  window.postMessage(message, '*');
}

/** The port to one panel, and the sessions which that panel has with the sources of this document. */
export class PanelPort {
  readonly #port: chrome.runtime.Port;
  readonly #sessionBySource = new Map<string, string>();

  constructor(port: chrome.runtime.Port) {
    this.#port = port;
    port.onMessage.addListener((message: unknown): void => {
      if (!isPanelMessage(message)) return;
      if (message.type !== 'discover') this.#trackSession(message.source, message.session, message.type);
      postToPage(message);
    });
  }

  forward(message: PageMessage): void {
    // Another panel's batch, such as that of a panel mounted in the page, is not worth serializing.
    if (message.type === 'batch' && this.#sessionBySource.get(message.source) !== message.session) return;
    if (message.type === 'bye') this.#sessionBySource.delete(message.source);
    try {
      this.#port.postMessage(message);
    } catch {
      // The port has just closed, or a forged message holds something that a port cannot carry.
    }
  }

  /** Posts `disconnect` for each session, so that the page stops sending, and closes the port. */
  close(): void {
    for (const [source, session] of this.#sessionBySource) {
      postToPage({ lruLens: REQUEST_VERSION, to: 'page', type: 'disconnect', source, session });
    }
    this.#sessionBySource.clear();
    this.#port.disconnect();
  }

  // Any request counts, not only `connect`: that may have reached a paused page through the hook.
  #trackSession(source: string, session: string, type: PanelMessage['type']): void {
    if (type !== 'disconnect') this.#sessionBySource.set(source, session);
    else if (this.#sessionBySource.get(source) === session) this.#sessionBySource.delete(source);
  }
}
