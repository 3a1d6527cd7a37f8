// The code that the panel evaluates in the inspected page. This is the only way into a paused page.

import { HOOK_NAME, PAUSE_NAME, PAUSE_SCRIPT, type PanelMessage } from '../../../runtime/protocol/index.js';
import type { Frame } from '../../panel/model/connection/transport.js';
import { DOCUMENT_ID_NAME } from '../relay/signals.js';
import { type Resource, ResourceList } from './resource-list.js';

/** A page that keeps replacing its frames would otherwise be scanned at ever more URLs. */
const MAX_DOCUMENT_COUNT = 100;

let resourceList: ResourceList | undefined;

/** How to reach a document: evaluate in the frame at `frameURL` (or the top one), then follow `path`. */
export interface Route {
  frameURL: string | undefined;
  /** Frame indexes from the top window. Null for the frame that is evaluated in. */
  path: number[] | null;
}

export interface DiscoveredFrame extends Frame {
  route: Route;
}

export interface FrameScan {
  paused: boolean;
  documents: DiscoveredFrame[];
}

// Microtasks run between an evaluation and the reading of its result, unless the page is paused.
// `frameURL` finds only the first frame with an address, so other same-origin frames are found by traversal.
const SCAN_SCRIPT = `(() => {
  const scan = { paused: true, documents: [] };
  queueMicrotask(() => { scan.paused = false; });
  const addDocument = (view, path) => {
    try {
      const id = view.${DOCUMENT_ID_NAME};
      if (typeof id === 'string') scan.documents.push({ id, url: view.location.href, top: view === top, path });
    } catch {}
  };
  const visitFrames = (view, path) => {
    if (view !== window) addDocument(view, path);
    for (let index = 0; index < view.length; index++) visitFrames(view[index], [...path, index]);
  };
  addDocument(window, null);
  visitFrames(top, []);
  return scan;
})()`;

/** Resolves to undefined if the frame was removed or is inaccessible, or if `code` threw. */
function evaluateInPage<Result>(
  code: string,
  options: chrome.devtools.inspectedWindow.EvalOptions,
): Promise<Result | undefined> {
  return new Promise((resolve): void => {
    chrome.devtools.inspectedWindow.eval<Result>(code, options, (result, failure): void =>
      resolve(failure?.isError || failure?.isException ? undefined : result),
    );
  });
}

function formatWindowExpression({ path }: Route): string {
  return path ? `top${path.map((index) => `[${Number(index)}]`).join('')}` : 'window';
}

const formatHookExpression = (route: Route): string => `${formatWindowExpression(route)}.${HOOK_NAME}`;

/**
 * Returns whether the frame is paused, and the documents that it can access. It runs in the content script's world:
 * the page cannot detect or forge it, and the debugger does not step into it.
 */
export async function scanFrame(frameURL: string | undefined): Promise<FrameScan | undefined> {
  type RawScan = { paused: boolean; documents: (Frame & Pick<Route, 'path'>)[] };
  const scan = await evaluateInPage<RawScan>(SCAN_SCRIPT, { frameURL, useContentScriptContext: true });
  if (!scan) return undefined;
  const documents = scan.documents.map(({ path, ...frame }) => ({ ...frame, route: { frameURL, path } }));
  return { paused: scan.paused, documents };
}

/** Passes `messages` to the runtime's hook, and returns its responses, not yet validated. */
export async function exchangeMessages(route: Route, messages: PanelMessage[]): Promise<unknown[]> {
  // Stringified twice: the argument is one string literal, so nothing in a message can become code.
  const code = `${formatHookExpression(route)}?.exchange(${JSON.stringify(JSON.stringify(messages))})`;
  const response = await evaluateInPage<unknown>(code, { frameURL: route.frameURL });
  if (typeof response !== 'string') return [];
  try {
    const parsed: unknown = JSON.parse(response);
    return Array.isArray(parsed) ? parsed : [];
  } catch {
    return [];
  }
}

export function readScanReport(): Promise<unknown> {
  return evaluateInPage(`window.${HOOK_NAME}?.getScanReport?.()`, {});
}

/** Opens the hook's `inspected` function in the Sources panel. Returns whether there was one. */
export async function inspectFunction(route: Route): Promise<boolean> {
  const code = `((fn) => typeof fn === 'function' && (inspect(fn), true))(${formatHookExpression(route)}?.inspected)`;
  return (await evaluateInPage<boolean>(code, { frameURL: route.frameURL })) === true;
}

/** Defines, in the document at `route`, the function in which a cache's breakpoint pauses. */
export async function definePause(route: Route): Promise<void> {
  const options = { frameURL: route.frameURL };
  await evaluateInPage(PAUSE_SCRIPT, options);
  if (route.path)
    await evaluateInPage(`void (${formatWindowExpression(route)}.${PAUSE_NAME} = ${PAUSE_NAME})`, options);
}

export async function findRoute(frame: Frame): Promise<Route | undefined> {
  const frameUrls = frame.top ? [undefined] : new Set([frame.url, undefined, ...(await listDocumentUrls())]);
  for (const frameUrl of frameUrls) {
    const discovered = (await scanFrame(frameUrl))?.documents.find(({ id }) => id === frame.id);
    if (discovered) return discovered.route;
  }
  return undefined;
}

function getResourceList(): ResourceList {
  resourceList ??= new ResourceList(chrome.devtools.inspectedWindow);
  return resourceList;
}

function readTopWindow(): Promise<{ timeOrigin: number; frameCount: number } | undefined> {
  return evaluateInPage('({ timeOrigin: performance.timeOrigin, frameCount: length })', {
    useContentScriptContext: true,
  });
}

export async function listResources(): Promise<Resource[]> {
  return getResourceList().listAll((await readTopWindow())?.timeOrigin ?? 0);
}

/** Returns the URLs of the page's newest documents, from DevTools' resource list. */
export async function listDocumentUrls(): Promise<string[]> {
  const { timeOrigin = 0, frameCount = 0 } = (await readTopWindow()) ?? {};
  const list = getResourceList();
  const resources = frameCount > 0 ? await list.listAll(timeOrigin) : list.listObserved(timeOrigin);
  return resources
    .filter(({ type }) => type === 'document')
    .slice(-MAX_DOCUMENT_COUNT)
    .map(({ url }) => url);
}

/** Undefined on a page that extensions cannot access, such as Chrome's own. */
export function describePage(): Promise<{ url: string; loading: boolean } | undefined> {
  return evaluateInPage(`({ url: location.href, loading: document.readyState === 'loading' })`, {});
}
