import { join } from 'node:path';
import { build } from 'esbuild';
import type { Plugin } from 'vite';

const SPECIFIER = 'virtual:sandbox-script';
const ROOT = join(import.meta.dirname, '../..');
const POLYFILLED_MODULES = ['assert', 'buffer', 'events', 'util'];

/** Provides the sandbox's worker as one string. Its origin is opaque, so it could not import the site's files. */
export function createSandboxPlugin(): Plugin {
  return {
    name: 'sandbox-script',
    resolveId: (specifier) => (specifier === SPECIFIER ? `\0${SPECIFIER}` : undefined),
    async load(id) {
      if (id !== `\0${SPECIFIER}`) return undefined;
      const { outputFiles, metafile } = await build({
        absWorkingDir: ROOT,
        entryPoints: ['demo/sandbox/worker.ts'],
        bundle: true,
        logLevel: 'error',
        write: false,
        metafile: true,
        target: 'es2025',
        // Class and function names appear in the output and in the panel.
        minifyWhitespace: true,
        alias: Object.fromEntries(POLYFILLED_MODULES.map((name) => [`node:${name}`, name])),
        define: { 'process.env.NODE_ENV': '"production"', 'process.env.NODE_DEBUG': 'false' },
      });
      for (const path of Object.keys(metafile.inputs)) {
        if (/^(demo|runtime)\//.test(path)) this.addWatchFile(join(ROOT, path));
      }
      return `export const SANDBOX_SCRIPT = ${JSON.stringify(outputFiles[0].text)};`;
    },
  };
}
