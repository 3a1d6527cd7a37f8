// A worker thread that asks Node whether it can load and link a module graph. None of the graph is evaluated.
import { registerHooks } from 'node:module';
import { fileURLToPath } from 'node:url';
import { parentPort, workerData } from 'node:worker_threads';
import { resolveOwnPackage } from '../script/resolve-own-package.js';

export interface LinkResult {
  isLinked: boolean;
  /** The TypeScript files of the graph, with Node's format for each. */
  files: { path: string; format: string }[];
  /** The import that Node could not resolve. */
  unresolved?: { specifier: string; importer: string };
}

const LINKED = 'linked';
const result: LinkResult = { isLinked: false, files: [] };

registerHooks({
  resolve(specifier, context, next) {
    const { parentURL = '' } = context;
    // resolveOwnPackage calls `require.resolve`, which comes through this hook too.
    const url = context.conditions.includes('require') ? undefined : resolveOwnPackage(specifier);
    try {
      return next(url ?? specifier, context);
    } catch (error) {
      if (parentURL.startsWith('file:'))
        result.unresolved = { specifier, importer: fileURLToPath(parentURL) };
      throw error;
    }
  },
  load(url, context, next) {
    const loaded = next(url, context);
    if (loaded.format?.endsWith('-typescript'))
      result.files.push({ path: fileURLToPath(url), format: loaded.format });
    return loaded;
  },
});

const toImport = (url: string): string => `import ${JSON.stringify(url)};`;
const toDataUrl = (code: string): string => `data:text/javascript,${encodeURIComponent(code)}`;

// The whole graph is linked before its first module is evaluated, and that one throws.
await import(toDataUrl(toImport(toDataUrl(`throw new Error('${LINKED}')`)) + toImport(workerData))).catch(
  (error) => {
    result.isLinked = error.message === LINKED;
  },
);
parentPort?.postMessage(result);
