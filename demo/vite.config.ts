import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig, type Plugin } from 'vite';

import { buildPanel, PANEL_DIRECTORY } from '../extension/page/bundle.js';
import { createSandboxPlugin } from './sandbox/bundle-plugin.js';

const resolvePath = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Builds the panel, and resolves `lru-lens/panel` to it. `npm run dev` uses the source instead. */
function useBuiltPanel(): Plugin {
  return {
    name: 'built-panel',
    enforce: 'pre',
    apply: (_, { mode }) => mode !== 'source',
    buildStart: buildPanel,
    resolveId: { filter: { id: /^lru-lens\/panel$/ }, handler: () => join(PANEL_DIRECTORY, 'index.js') },
  };
}

export default defineConfig({
  root: resolvePath('.'),
  base: './',
  plugins: [useBuiltPanel(), createSandboxPlugin()],
  // The library's published names resolve to its source.
  resolve: {
    alias: [
      { find: /^lru-lens$/, replacement: resolvePath('../runtime/index.ts') },
      { find: /^lru-lens\/(?!panel$)(\w+)$/, replacement: resolvePath('../runtime/$1/index.ts') },
    ],
  },
  server: { host: '127.0.0.1' },
  preview: { host: '127.0.0.1' },
  // The shop has a server of its own.
  optimizeDeps: { entries: ['index.html'] },
  build: {
    outDir: resolvePath('../dist/demo'),
    emptyOutDir: true,
    // For older browsers, `light-dark()` would be lowered to a form that ignores the theme that a script sets.
    cssTarget: ['chrome140', 'firefox140', 'safari26'],
    license: { fileName: 'THIRD-PARTY-NOTICES.md' },
    chunkSizeWarningLimit: 3000,
  },
});
