import type { Frame, PageStatus } from '../../panel/model/connection/transport.js';
import { DISCOVERY_REQUEST } from '../relay/signals.js';
import { describePage, scanFrame } from './page-eval.js';

const RETRY_MS = 200;
/** Evaluation fails in a page that Chrome restricts, but also briefly in any page that has just navigated. */
const MAX_FAILED_ATTEMPTS = 8;

export interface TopDocument {
  status: PageStatus;
  top?: Frame;
}

async function requestDocumentId(tabId: number): Promise<string | undefined> {
  try {
    return await chrome.tabs.sendMessage(tabId, DISCOVERY_REQUEST, { frameId: 0 });
  } catch {
    return undefined;
  }
}

/** Finds out whether the tab's top document has the content script, and if not, whether a reload would help. */
export async function findTopDocument(
  tabId: number,
  shouldRetry: () => boolean,
  failedAttempts = 0,
): Promise<TopDocument> {
  // Evaluation comes first because a paused page responds to nothing else.
  const topFrame = (await scanFrame(undefined))?.documents.find((discovered) => discovered.top);
  if (topFrame) return { status: 'ready', top: { id: topFrame.id, url: topFrame.url, top: true } };
  const page = await describePage();
  const { url = '', loading = failedAttempts < MAX_FAILED_ATTEMPTS } = page ?? {};
  // Just after a navigation, DevTools may not have registered the content script's world yet.
  const id = await requestDocumentId(tabId);
  if (id) return { status: 'ready', top: { id, url, top: true } };
  if (loading && shouldRetry()) {
    // The content script is injected with the document's first bytes, and those may be slow to come.
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    return findTopDocument(tabId, shouldRetry, page ? failedAttempts : failedAttempts + 1);
  }
  return { status: /^https?:/.test(url) ? 'needs-reload' : 'unavailable' };
}
