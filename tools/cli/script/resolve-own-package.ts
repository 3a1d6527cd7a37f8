import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { INSTRUMENT } from '../../plugin/host/own-files.js';

/** The specifier by which a transformed file loads the runtime, with `import` or `require`. */
export const INSTRUMENT_URL: string = pathToFileURL(INSTRUMENT.path).href;

/**
 * Resolves `lru-lens` and its subpaths to the command's own copy, or returns undefined for any other specifier.
 * A copy installed beside the script would have its own registry of caches, which is not recorded.
 */
export function resolveOwnPackage(specifier: string): string | undefined {
  if (specifier === INSTRUMENT_URL) return specifier;
  if (specifier !== 'lru-lens' && !specifier.startsWith('lru-lens/')) return undefined;
  return pathToFileURL(createRequire(import.meta.url).resolve(specifier)).href;
}
