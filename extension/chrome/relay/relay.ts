import { isPageMessage, type PageMessage, REQUEST_VERSION } from '../../../runtime/protocol/index.js';
import { PanelPort, postToPage } from './panel-port.js';
import { type Announcement, DISCOVERY_REQUEST, DOCUMENT_ID_NAME } from './signals.js';

/** Any script can forge hellos. Sources past this many are still found, by `discover`. */
const MAX_HELLOS = 256;

const hellos = new Map<string, PageMessage>();
const panels = new Set<PanelPort>();
let id = '';

function renewId(): void {
  id = crypto.getRandomValues(new Uint32Array(2)).join('-');
  // After the extension is reloaded this script stays in the page, disconnected and with no `runtime.id`.
  const getId = (): string | undefined => (chrome.runtime?.id ? id : undefined);
  Object.defineProperty(globalThis, DOCUMENT_ID_NAME, { get: getId, configurable: true });
}

async function announceFrame(): Promise<void> {
  // A prerendered page shares the tab's id, but is not yet the page that the user is looking at.
  if (hellos.size === 0 || (document as { prerendering?: boolean }).prerendering) return;
  const announcement: Announcement = { type: 'announcement', id, url: location.href, top: window === top };
  try {
    await chrome.runtime.sendMessage(announcement);
  } catch {
    // No panel is open, or the extension was updated. A panel that opens later sends DISCOVERY_REQUEST.
  }
}

function handlePageMessage(event: MessageEvent): void {
  // Reading `data` copies it into this world, so the source is checked first.
  if (event.source !== window) return;
  const message: unknown = event.data;
  if (!isPageMessage(message)) return;
  if (message.type === 'hello' && hellos.size < MAX_HELLOS) {
    const isFirst = hellos.size === 0;
    hellos.set(message.source, message);
    if (isFirst) void announceFrame();
  } else if (message.type === 'bye') {
    hellos.delete(message.source);
  }
  for (const panel of panels) panel.forward(message);
}

function removePanel(panel: PanelPort): void {
  if (panels.delete(panel)) panel.close();
}

function acceptPort(port: chrome.runtime.Port): void {
  // The port was meant for a document that this one has replaced.
  if (port.name !== id) {
    port.disconnect();
    return;
  }
  const panel = new PanelPort(port);
  panels.add(panel);
  port.onDisconnect.addListener((): void => {
    void chrome.runtime.lastError;
    removePanel(panel);
  });
  for (const hello of hellos.values()) panel.forward(hello);
  if (hellos.size >= MAX_HELLOS) postToPage({ lruLens: REQUEST_VERSION, to: 'page', type: 'discover' });
}

function handlePageShow(event: PageTransitionEvent): void {
  if (!event.isTrusted || !event.persisted) return;
  // Chrome closed the ports when the page entered the back/forward cache, without firing `onDisconnect` here.
  for (const panel of panels) removePanel(panel);
  renewId();
  void announceFrame();
}

function addListeners(): void {
  // Capturing, and added before any of the page's listeners, so none of those can stop a message.
  addEventListener('message', handlePageMessage, true);
  addEventListener('pageshow', handlePageShow);
  document.addEventListener('prerenderingchange', announceFrame);
}

/** Relays between this document and the panels that inspect its tab. Sends nothing before the first `hello`. */
export function startRelay(): void {
  // A frame that is written to may be given the script a second time.
  if (DOCUMENT_ID_NAME in globalThis) return;
  renewId();
  addListeners();
  // `document.open()` removes the window's listeners. It also replaces the root element, which is observable.
  new MutationObserver(addListeners).observe(document, { childList: true });
  chrome.runtime.onConnect.addListener(acceptPort);
  chrome.runtime.onMessage.addListener((message: unknown, _sender: unknown, reply: (id: string) => void) => {
    if (message !== DISCOVERY_REQUEST) return;
    if (window === top) reply(id);
    void announceFrame();
  });
}
