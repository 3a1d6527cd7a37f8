// An attached debugger belongs to the extension, not to the panel, and a panel whose DevTools closes can send nothing.
// Its requests would stay paused for good, so the service worker detaches when the panel's port closes.

import { ignoreClosedTarget } from './session.js';

const PORT_PREFIX = 'detach-guard:';
const RETRY_DELAY_MS = 500;

function detachDebugger(tabId: number): void {
  chrome.debugger.detach({ tabId }).catch(ignoreClosedTarget);
}

/** In the panel: detaches the debugger from the tab when `signal` is aborted or the panel is destroyed. */
export function guardAttachment(tabId: number, signal: AbortSignal): void {
  const port = chrome.runtime.connect({ name: `${PORT_PREFIX}${tabId}` });
  const release = (): void => {
    port.disconnect();
    detachDebugger(tabId);
  };
  if (signal.aborted) release();
  else signal.addEventListener('abort', release);
  // Chrome stops an idle service worker, and a new port starts it again.
  port.onDisconnect.addListener((): void => {
    const reconnect = (): void => {
      signal.removeEventListener('abort', release);
      if (!signal.aborted) guardAttachment(tabId, signal);
    };
    if (chrome.runtime.lastError) setTimeout(reconnect, RETRY_DELAY_MS);
    else reconnect();
  });
}

/** In the service worker. */
export function serveDetachGuards(): void {
  chrome.runtime.onConnect.addListener((port): void => {
    if (!port.name.startsWith(PORT_PREFIX) || port.sender?.origin !== location.origin) return;
    const tabId = Number(port.name.slice(PORT_PREFIX.length));
    port.onDisconnect.addListener(() => detachDebugger(tabId));
  });
}
