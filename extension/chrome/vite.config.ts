import { fileURLToPath } from 'node:url';
import { crx } from '@crxjs/vite-plugin';
import { defineConfig, type Plugin } from 'vite';
import { bundleInjectedRuntime, bundleViewer } from '../page/bundle.js';
import { manifest } from './manifest.js';

const resolvePath = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Emits the scripts that the panel reads as text: for an exported HTML file, and for an instrumented page. */
function createScriptsPlugin(): Plugin {
  return {
    name: 'scripts',
    async buildStart(): Promise<void> {
      this.emitFile({ type: 'asset', fileName: 'viewer.js', source: await bundleViewer() });
      this.emitFile({
        type: 'asset',
        fileName: 'injected-runtime.js',
        source: await bundleInjectedRuntime(),
      });
    },
  };
}

export default defineConfig({
  root: resolvePath('.'),
  plugins: [crx({ manifest }), createScriptsPlugin()],
  worker: { format: 'es' },
  build: {
    outDir: resolvePath('../../dist/extension'),
    emptyOutDir: true,
    target: `chrome${manifest.minimum_chrome_version}`,
    modulePreload: false,
    license: { fileName: 'THIRD-PARTY-NOTICES.md' },
    reportCompressedSize: false,
    // The manifest does not name the panel's page, so the plugin would leave it out.
    rolldownOptions: { input: { panel: resolvePath('panel.html') } },
  },
});
