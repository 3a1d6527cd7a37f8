import { HOOK_NAME, type Hook, type PanelMessage, REQUEST_VERSION } from '../../runtime/protocol/index.js';
import type { Frame, Transport, TransportSink } from '../panel/model/connection/transport.js';

/** Connects a panel that is mounted in a page to the caches of that same window, with no extension. */
export function createPageTransport(view: Window = window): Transport {
  const frame: Frame = { id: 'page', url: view.location.href, top: true };
  // The window posts to itself, so '*' reaches nobody else, and it also works where the origin is opaque.
  const postToPage = (message: PanelMessage): void => view.postMessage(message, '*');

  return {
    start(sink: TransportSink): () => void {
      const handleMessage = (event: MessageEvent): void => {
        if (event.source === view && event.data?.to === 'panel') sink.message(frame, event.data);
      };
      view.addEventListener('message', handleMessage);
      sink.status('ready');
      postToPage({ lruLens: REQUEST_VERSION, to: 'page', type: 'discover' });
      return (): void => view.removeEventListener('message', handleMessage);
    },
    send(_frame: Frame, message: PanelMessage): void {
      postToPage(message);
    },
    readScanReport: async () => (view as { [HOOK_NAME]?: Hook })[HOOK_NAME]?.getScanReport?.(),
  };
}
