import type { Protocol } from 'devtools-protocol';
import { getUrlPath } from '../../../runtime/transform/bundles/index.js';
import type { InstrumentationState } from '../../panel/model/connection/instrumenter.js';
import { classifyResponse } from './classify-response.js';
import { loadRuntimeScripts } from './debugger/runtime-script.js';
import { ignoreClosedTarget, type Session, sendCommand, subscribeToEvents } from './debugger/session.js';
import { prepareFrame, setCacheBypass, startChildTarget } from './debugger/targets.js';
import { PageProgress } from './page-progress.js';
import { continueRequest, ResponseInterceptor } from './response-interceptor.js';

const BLOB_REASON = 'A worker’s blob: or data: script is no network response, so it cannot be intercepted.';

const LOCAL_NETWORK_ERROR = /LOCAL_NETWORK|(?:Local|Private)Network/;
const LOCAL_NETWORK_NOTICE =
  'Chrome blocked a request to a local server, because it treats a page whose HTML is instrumented as public. Allow local network access in this site’s settings, and reload.';

type Publish = (state: Partial<InstrumentationState>) => void;

/** All `file:` URLs count as one origin. */
function getOrigin(url: string): string {
  return url.startsWith('file:') ? 'file://' : (URL.parse(url)?.origin ?? 'null');
}

/** Instruments the pages of one origin in a tab to which the debugger is attached, until `signal` is aborted. */
export class InstrumentedTab {
  readonly #tab: { tabId: number };
  readonly #publish: Publish;
  readonly #signal: AbortSignal;
  readonly #interceptor = new ResponseInterceptor();
  #origin = '';
  #isSuspended = false;
  #pageController = new AbortController();
  #progress: PageProgress;

  constructor(tabId: number, publish: Publish, signal: AbortSignal) {
    this.#tab = { tabId };
    this.#publish = publish;
    this.#signal = signal;
    this.#progress = this.#startPage();
    signal.addEventListener('abort', () => this.#interceptor.close());
  }

  /** Starts to intercept, and reloads the tab. */
  async start(): Promise<void> {
    const { frame } = (await sendCommand(this.#tab, 'Page.getFrameTree')).frameTree;
    this.#origin = getOrigin(frame.url);
    if (this.#origin === 'null') throw new Error('Only http:, https: and file: pages can be instrumented.');
    const scripts = await loadRuntimeScripts(this.#origin);
    let isFirstLoad = true;
    subscribeToEvents(
      this.#tab.tabId,
      {
        'Fetch.requestPaused': (session, event) => this.#handleResponse(session, event, frame.id),
        'Target.attachedToTarget': (session, event) => {
          const { url } = event.targetInfo;
          const isUnreachable = event.targetInfo.type === 'worker' && /^(?:blob|data):/.test(url);
          const file = `${url.slice(0, 5)} worker`;
          if (isUnreachable && !this.#isSuspended)
            this.#progress.addResult(file, file, [{ file, reason: BLOB_REASON }]);
          return startChildTarget(session, event, this.#isSuspended ? undefined : scripts);
        },
        'Page.frameNavigated': (_, event) =>
          event.frame.id === frame.id && this.#handleCommit(event.frame.url),
        'Network.loadingFailed': (_, { errorText, corsErrorStatus }) => {
          const isBlocked = LOCAL_NETWORK_ERROR.test(`${errorText} ${corsErrorStatus?.corsError}`);
          if (isBlocked && this.#interceptor.hasReplacedDocument && !this.#isSuspended)
            this.#publish({ notice: { kind: 'warning', text: LOCAL_NETWORK_NOTICE } });
        },
        'Page.loadEventFired': ({ sessionId }) => {
          if (sessionId) return;
          if (isFirstLoad && this.#interceptor.integrity.hasDeferredScripts) this.#reloadTab();
          isFirstLoad = false;
        },
      },
      this.#signal,
    );
    await prepareFrame(this.#tab, scripts);
    this.#publish({ status: 'on', origin: this.#origin });
    this.#reloadTab();
  }

  #reloadTab(): void {
    chrome.devtools.inspectedWindow.reload({});
  }

  #startPage(): PageProgress {
    this.#pageController.abort();
    this.#pageController = new AbortController();
    this.#interceptor.resetPage();
    this.#publish({ notice: undefined });
    this.#progress = new PageProgress(
      this.#publish,
      AbortSignal.any([this.#signal, this.#pageController.signal]),
    );
    return this.#progress;
  }

  #handleResponse(session: Session, event: Protocol.Fetch.RequestPausedEvent, mainFrameId: string): void {
    const kind = classifyResponse(event);
    if (kind === 'document' && event.frameId === mainFrameId) {
      this.#startPage();
      this.#updateScope(event.request.url);
    }
    if (kind && !this.#isSuspended) void this.#interceptor.intercept(session, event, kind, this.#progress);
    else continueRequest(session, event);
  }

  /** The scope changes here only for a page that had no network response. */
  #handleCommit(url: string): void {
    if (!this.#updateScope(url)) return;
    const file = getUrlPath(url);
    const reason = 'The page came from a service worker or from the back/forward cache. Reload it.';
    this.#startPage().addResult(url, file, this.#isSuspended ? [] : [{ file, reason }]);
  }

  /** Suspends or resumes for the top page's `url`. Returns whether that was a change. */
  #updateScope(url: string): boolean {
    const isSuspended = getOrigin(url) !== this.#origin;
    if (isSuspended === this.#isSuspended) return false;
    this.#isSuspended = isSuspended;
    setCacheBypass(this.#tab, !isSuspended).catch(ignoreClosedTarget);
    this.#publish({ status: isSuspended ? 'suspended' : 'on' });
    return true;
  }
}
