import { HOLD_NAME, type PanelMessage } from '../../../runtime/protocol/index.js';
import type { Frame, Transport, TransportSink } from '../../panel/model/connection/transport.js';
import { type Announcement, DISCOVERY_REQUEST } from '../relay/signals.js';
import { FrameLinks } from './frame-links.js';
import { openLocation } from './open-location.js';
import { definePause, findRoute, inspectFunction, readScanReport } from './page-eval.js';
import { PauseMonitor } from './pause-monitor.js';
import { createThrottledSink } from './throttled-sink.js';
import { findTopDocument } from './top-document.js';

interface TransportState {
  links: FrameLinks;
  pauseMonitor: PauseMonitor;
}

/** Reaches the inspected tab by a port to each frame that has a cache, and by evaluation while it is paused. */
export class ChromeTransport implements Transport {
  readonly openLocation = openLocation;
  readonly readScanReport = readScanReport;
  readonly #tabId = chrome.devtools.inspectedWindow.tabId;
  #state: TransportState | undefined;
  #visible = true;
  #hasBreakpoints = false;

  start(panel: TransportSink): () => void {
    // Under remote debugging there is no tab, and every call that takes one throws.
    if (typeof this.#tabId !== 'number') {
      panel.status('no-tab');
      return (): void => {};
    }
    const sink = createThrottledSink(panel);
    const links = new FrameLinks(this.#tabId, sink);
    // DevTools reports no navigation to a page that extensions cannot access.
    const pauseMonitor = new PauseMonitor(links, sink, () => void checkPage());
    let latestCheckId = 0;

    const onAnnouncement = (
      message: Announcement,
      { tab, documentId }: chrome.runtime.MessageSender,
    ): void => {
      if (tab?.id !== this.#tabId || message.type !== 'announcement') return;
      // The announcement is newer than the result of any pending check, so that result is discarded.
      if (message.top) latestCheckId++;
      sink.status('ready');
      links.open(message, documentId);
    };
    // It runs on pushState too, which changes nothing: the document's id stays the same.
    const checkPage = async (): Promise<void> => {
      const checkId = ++latestCheckId;
      // Defined before the new page's caches can request it, for a breakpoint that is hit during the load.
      if (this.#hasBreakpoints) void definePause({ frameURL: undefined, path: null });
      const { status, top } = await findTopDocument(this.#tabId, () => checkId === latestCheckId);
      if (checkId !== latestCheckId) return;
      sink.status(status);
      if (links.setTop(top)) this.#requestDiscovery();
    };

    chrome.runtime.onMessage.addListener(onAnnouncement);
    chrome.devtools.network.onNavigated.addListener(checkPage);
    this.#state = { links, pauseMonitor };
    this.#requestDiscovery();
    void checkPage();
    this.setVisible(this.#visible);

    return (): void => {
      latestCheckId++;
      chrome.runtime.onMessage.removeListener(onAnnouncement);
      chrome.devtools.network.onNavigated.removeListener(checkPage);
      pauseMonitor.stop();
      links.dispose();
      sink.stop();
      this.#state = undefined;
    };
  }

  send(frame: Frame, message: PanelMessage): void {
    this.#state?.links.send(frame, message);
    this.#state?.pauseMonitor.flushIfPaused();
  }

  reload({ hold }: { hold: boolean }): void {
    chrome.devtools.inspectedWindow.reload(hold ? { injectedScript: `window.${HOLD_NAME} = true;` } : {});
  }

  async showSource(frame: Frame): Promise<void> {
    const route = await findRoute(frame);
    if (route && (await inspectFunction(route))) return;
    throw new Error('DevTools cannot reach this function: it is in a worker, or its frame was removed.');
  }

  async installPause(frame: Frame): Promise<void> {
    this.#hasBreakpoints = true;
    const route = await findRoute(frame);
    if (route) await definePause(route);
  }

  /** A hidden panel still receives events, but evaluates nothing in the page. */
  setVisible(visible: boolean): void {
    this.#visible = visible;
    if (visible) this.#state?.pauseMonitor.start();
    else this.#state?.pauseMonitor.stop();
  }

  #requestDiscovery(): void {
    // It fails on a page with no content script, which findTopDocument reports.
    chrome.tabs.sendMessage(this.#tabId, DISCOVERY_REQUEST).catch((): void => {});
  }
}
