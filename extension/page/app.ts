// The part of `lru-lens/panel` that loads when the panel is first shown.

import { type MountedPanel, renderPanel, type Theme } from '../panel/mount.js';
import type { SourceEditor } from './api.js';
import { createChunkStore } from './chunk-store.js';
import { startSizingWorker } from './inline-worker.js';
import { createPageTransport } from './page-transport.js';
import { tabStorage } from './tab-storage.js';

export { PANEL_STYLES } from 'lru-lens:panel-styles';

async function loadViewerScript(): Promise<string> {
  return (await import('lru-lens:viewer')).VIEWER_SCRIPT;
}

export function renderInPage(element: HTMLElement, theme: Theme, editor?: SourceEditor): MountedPanel {
  const host = {
    startSizingWorker,
    loadViewerScript,
    storage: tabStorage,
    chunkStore: createChunkStore(),
    editor,
  };
  return renderPanel(element, createPageTransport(), { theme, host });
}
