// The script of the page that `lru-lens run --open` serves.

import { renderFullPage } from '../full-page.js';
import { ServerTransport } from './server-transport.js';
import { readToken } from './token.js';

const CATCH_UP_TIMEOUT_MS = 10_000;

async function loadViewerScript(): Promise<string> {
  const response = await fetch('/viewer.js').catch(() => undefined);
  if (!response?.ok)
    throw new Error('An HTML export needs the lru-lens command, which has ended. Export a trace instead.');
  return response.text();
}

const transport = new ServerTransport(location.origin, readToken);
const { store, setVisible } = renderFullPage(transport, loadViewerScript);
// Drawing the outdated states would take much longer than replaying them.
setVisible(false);
const timeout = new Promise((resolve) => setTimeout(resolve, CATCH_UP_TIMEOUT_MS));
void Promise.race([transport.caughtUp, timeout]).then(() => setVisible(true));
store.subscribe(() => {
  const title = `${transport.program.script} – LRU Lens`;
  if (transport.program.script && document.title !== title) document.title = title;
});
// The URL of a later run on the same port differs only in its fragment, so opening it does not reload the page.
addEventListener('hashchange', () => transport.program.reconnect());
