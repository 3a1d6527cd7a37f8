import { createStore } from 'zustand/vanilla';
import type { InstrumentationState, Instrumenter } from '../../panel/model/connection/instrumenter.js';
import { readScanReport } from '../transport/page-eval.js';
import { guardAttachment } from './debugger/detach-guard.js';
import { InstrumentedTab } from './instrumented-tab.js';
import { NO_PROGRESS } from './page-progress.js';

type Notice = InstrumentationState['notice'];

const REMAINING_CODE = 'The page keeps its instrumented scripts until you reload it.';

/** Chrome's errors for these frames name a manifest permission or a URL, and not the frame. */
const RESTRICTED_FRAME_ERROR = /^Cannot access (?:contents of the page|a chrome-extension:\/\/ URL)/;
const RESTRICTED_FRAME_REASON =
  'Chrome lets no extension debug a page with a restricted frame: another extension’s, or a srcdoc frame whose URL has a #fragment. Use the build plugin for this page.';

function describeFailure({ message }: Error): Notice {
  const reason = RESTRICTED_FRAME_ERROR.test(message) ? RESTRICTED_FRAME_REASON : message;
  return { kind: 'error', text: `Cannot instrument this tab. ${reason}` };
}

function describeDetachment(reason: string): Notice {
  const text =
    reason === 'canceled_by_user'
      ? `Instrumentation stopped, because Chrome’s debugging banner was cancelled. ${REMAINING_CODE}`
      : 'Instrumentation stopped, because the tab now shows a page or frame that extensions cannot debug.';
  return { kind: 'warning', text };
}

export function createInstrumenter(tabId: number): Instrumenter {
  const store = createStore<InstrumentationState>(() => ({ status: 'off', origin: '', ...NO_PROGRESS }));
  let controller = new AbortController();

  function stopWithNotice(notice: Notice): void {
    controller.abort();
    store.setState({ status: 'off', notice, ...NO_PROGRESS });
  }

  async function start(): Promise<void> {
    if (store.getState().status !== 'off') return;
    controller = new AbortController();
    const { signal } = controller;
    const publish = (state: Partial<InstrumentationState>): void => {
      if (!signal.aborted) store.setState(state);
    };
    publish({ status: 'starting', notice: undefined });
    try {
      if (await readScanReport()) {
        stopWithNotice({
          kind: 'info',
          text: 'This page has the LRU Lens plugin, so it is already instrumented.',
        });
        return;
      }
      await chrome.debugger.attach({ tabId }, '1.3');
      guardAttachment(tabId, signal);
      if (!signal.aborted) await new InstrumentedTab(tabId, publish, signal).start();
    } catch (error) {
      if (!signal.aborted) stopWithNotice(describeFailure(error as Error));
    }
  }

  chrome.debugger.onDetach.addListener((session, reason): void => {
    if (session.tabId === tabId && store.getState().status !== 'off')
      stopWithNotice(describeDetachment(reason));
  });

  return {
    store,
    start,
    stop: () => stopWithNotice({ kind: 'info', text: `Instrumentation stopped. ${REMAINING_CODE}` }),
  };
}
