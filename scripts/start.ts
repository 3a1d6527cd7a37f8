// Builds everything, serves the demo, and opens it in Chromium with the extension and DevTools.

import { buildInSubprocess } from './build-in-subprocess.js';
import { openBrowser } from './open-browser.js';
import { EXTENSION_DIRECTORY } from './paths.js';
import { DEFAULT_PORT, serveDemo } from './serve-demo.js';

function formatManualSteps(reason: string, url: string): string {
  return `No browser was opened: ${reason}.
To see the panel in your own Chrome:
  1. Open chrome://extensions and turn on Developer mode.
  2. Click "Load unpacked" and choose ${EXTENSION_DIRECTORY}
  3. Open ${url}, then DevTools, then the LRU tab.
The playground also has the panel in its page, with no extension.`;
}

buildInSubprocess();
const demo = await serveDemo(DEFAULT_PORT);
console.log(`The playground is at ${demo.url} (Ctrl+C stops it)`);

const shutdownController = new AbortController();
const browserClosed = openBrowser(`${demo.url}?panel=off`, shutdownController.signal).catch(
  (error: Error): void => {
    console.log(formatManualSteps(error.message, demo.url));
  },
);

async function shutDown(): Promise<void> {
  shutdownController.abort();
  await Promise.all([browserClosed, demo.close()]);
  process.exit();
}

// Vite's own SIGTERM handler would exit before the browser had closed and its profile was removed.
process.removeAllListeners('SIGTERM');
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, shutDown);
