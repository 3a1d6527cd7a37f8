import { HOLD_NAME, HOOK_NAME, type Hook, type PageMessage } from '../protocol/messages.js';
import { createAgent } from './agent.js';
import { saveBreakpoints, takeSavedBreakpoints } from './breakpoint-storage.js';

type Globals = { [HOOK_NAME]?: Hook; [HOLD_NAME]?: unknown };

/** Connects this copy of the runtime to any panel that listens on the window. */
export function linkWindow(): void {
  const globals = window as Globals;
  let leaving = false;

  const post = (data: PageMessage): void => {
    // `postMessage` is not delivered during unload, but `dispatchEvent` is synchronous.
    if (leaving) window.dispatchEvent(new MessageEvent('message', { data, source: window }));
    // The target is this window, and a sandboxed or file: document has an opaque origin.
    else window.postMessage(data, '*');
  };
  const agent = createAgent(post, {
    hold: globals[HOLD_NAME] === true,
    savedBreakpoints: takeSavedBreakpoints(),
  });

  const handleMessage = (event: MessageEvent): void => {
    if (event.source === window) agent.receive(event.data);
  };
  const leave = (): void => {
    leaving = true;
    agent.flush();
    leaving = false;
    saveBreakpoints(agent.getPersistentBreakpoints());
  };
  const listen = (): void => {
    window.addEventListener('message', handleMessage);
    window.addEventListener('pagehide', leave);
  };
  listen();
  // `document.open()` removes the window's listeners. It also replaces the root element, which is observable.
  if (typeof MutationObserver === 'function')
    new MutationObserver(listen).observe(document, { childList: true });

  // Each copy of the runtime in this window appends its responses to those of earlier copies.
  const hook: Hook = globals[HOOK_NAME] ?? { exchange: () => '[]' };
  const earlier = hook.exchange;
  hook.exchange = (messages): string =>
    JSON.stringify([...JSON.parse(earlier(messages)), ...agent.exchange(JSON.parse(messages))]);
  Object.defineProperty(window, HOOK_NAME, { value: hook, configurable: true });
}
