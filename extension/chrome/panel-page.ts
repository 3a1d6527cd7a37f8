import { renderPanel, type Theme } from '../panel/mount.js';
import { createInstrumenter } from './instrumentation/create-instrumenter.js';
import { ChromeTransport } from './transport/chrome-transport.js';
import { onVisibilityChange } from './visibility.js';

/** DevTools calls its light theme `default`. */
function applyTheme(name: string): Theme {
  const theme = name === 'dark' ? 'dark' : 'light';
  document.documentElement.style.colorScheme = theme;
  return theme;
}

const { tabId } = chrome.devtools.inspectedWindow;
const transport = new ChromeTransport();
const panel = renderPanel(document.getElementById('panel') as HTMLElement, transport, {
  theme: applyTheme(chrome.devtools.panels.themeName),
  host: {
    startSizingWorker: () =>
      new Worker(new URL('../panel/views/sizing/sizing-worker.ts', import.meta.url), { type: 'module' }),
    loadViewerScript: async () => (await fetch('viewer.js')).text(),
    // Under remote debugging there is no tab.
    instrumenter: typeof tabId === 'number' ? createInstrumenter(tabId) : undefined,
  },
});

chrome.devtools.panels.setThemeChangeHandler((name: string): void => panel.setTheme(applyTheme(name)));
onVisibilityChange((visible: boolean): void => {
  transport.setVisible(visible);
  panel.setVisible(visible);
});
