// The Vite configuration that serves `lru-lens/panel` from source. Components reload through Prefresh and keep their
// state. Styles need their own handling, because the panel is in a shadow root and Vite puts CSS in the document.

import { join } from 'node:path';
import prefresh from '@prefresh/vite';
import { type InlineConfig, normalizePath, type Plugin } from 'vite';
import { buildEmbeddedModule } from '../extension/page/bundle.js';
import { buildInSubprocess } from './build-in-subprocess.js';
import { ROOT } from './paths.js';

const EXTENSION_SOURCE = normalizePath(join(ROOT, 'extension/'));
const PANEL_STYLES_ID = '\0lru-lens:panel-styles';
const FRAME_STYLES_ID = '\0lru-lens:frame-styles';

/** The panel's style sheet is the last one that its shadow root adopted. */
const ACCEPT_NEW_STYLES = `
import.meta.hot.accept(({ PANEL_STYLES }) => {
  for (const host of document.querySelectorAll('lru-lens-panel')) {
    host.shadowRoot.adoptedStyleSheets.at(-1).replaceSync(PANEL_STYLES);
  }
});`;

const isPanelStyleSheet = (path: string): boolean =>
  path.startsWith(EXTENSION_SOURCE) && path.endsWith('.css');

function servePanelSource(): Plugin {
  return {
    name: 'panel-from-source',
    enforce: 'pre',
    resolveId(specifier) {
      if (specifier === 'lru-lens/panel') return `${EXTENSION_SOURCE}page/index.ts`;
      return specifier.startsWith('lru-lens:') ? `\0${specifier}` : undefined;
    },
    async load(id) {
      // Its rules reach the shadow root in PANEL_STYLES.
      if (isPanelStyleSheet(id)) return '';
      if (!id.startsWith('\0lru-lens:')) return undefined;
      return (await buildEmbeddedModule(id.slice(1))) + (id === PANEL_STYLES_ID ? ACCEPT_NEW_STYLES : '');
    },
    configureServer({ watcher }): void {
      watcher.add(EXTENSION_SOURCE);
    },
    hotUpdate({ file }) {
      if (!isPanelStyleSheet(file)) return undefined;
      const id = file.endsWith('/page/frame.css') ? FRAME_STYLES_ID : PANEL_STYLES_ID;
      const module = this.environment.moduleGraph.getModuleById(id);
      return module ? [module] : [];
    },
  };
}

/** The shop imports the plugin from dist, so the package is built when the shop is first opened. */
function buildForShop(): Plugin {
  return {
    name: 'build-for-shop',
    enforce: 'pre',
    configureServer({ middlewares }): void {
      let isBuilt = false;
      middlewares.use('/shop/', (_request, _response, next): void => {
        if (!isBuilt) buildInSubprocess();
        isBuilt = true;
        next();
      });
    },
  };
}

export async function createSourceConfig(): Promise<InlineConfig> {
  return {
    mode: 'source',
    cacheDir: join(ROOT, 'node_modules/.vite-source'),
    oxc: { jsx: { runtime: 'automatic', importSource: 'preact' } },
    plugins: [servePanelSource(), buildForShop(), await prefresh({ include: /\.tsx$|\/use-[\w-]+\.ts$/ })],
  };
}
