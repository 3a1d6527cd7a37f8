import { PANEL_STYLES } from 'lru-lens:panel-styles';
import type { Transport } from '../panel/model/connection/transport.js';
import type { Host } from '../panel/model/stores/host.js';
import { type MountedPanel, renderPanel, type Theme } from '../panel/mount.js';
import { startSizingWorker } from './inline-worker.js';

/** Renders a panel that fills the window and follows the system's theme. */
export function renderFullPage(
  transport: Transport,
  loadViewerScript: Host['loadViewerScript'],
): MountedPanel {
  const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
  const getTheme = (): Theme => (systemIsDark.matches ? 'dark' : 'light');
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`${PANEL_STYLES} body > div { position: fixed; inset: 0 }`);
  document.adoptedStyleSheets = [sheet];
  const panel = renderPanel(document.body.appendChild(document.createElement('div')), transport, {
    theme: getTheme(),
    host: { startSizingWorker, loadViewerScript },
  });
  systemIsDark.onchange = (): void => panel.setTheme(getTheme());
  return panel;
}
