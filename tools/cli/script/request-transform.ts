import { computeEntryName, readEntry } from '../../plugin/host/cache-entries.js';
import type { Connection } from './connection.js';
import { COMPILABLE_FILE, type LoadedFile, type SourceService, type TransformedFile } from './messages.js';

const DEPENDENCY_PATH = /[\\/]node_modules[\\/]/;

/** Returns a function that gets a file's instrumented code from the disk cache, or else from the supervisor. */
export function createTransformRequester(
  connection: Connection,
): (file: LoadedFile) => TransformedFile | undefined {
  let cache: { location: ReturnType<SourceService['locateCache']> } | undefined;
  return (file) => {
    // The result for a TypeScript file depends on tsconfig.json and on the rest of the program.
    if (!DEPENDENCY_PATH.test(file.path) || COMPILABLE_FILE.test(file.path))
      return connection.request('transform', file);
    cache ??= { location: connection.request('locateCache') };
    if (!cache.location) return connection.request('transform', file);
    const entryName = computeEntryName(cache.location, [file.path, file.format], file.source);
    const entry = readEntry<TransformedFile>(cache.location, entryName);
    if (entry && (!entry.context || connection.request('restoreContext', file.path, entry.context)))
      return entry.transformed;
    return connection.request('transform', { ...file, entryName });
  };
}
