import type { SourceFile, Transformed } from '../../../runtime/transform/index.js';
import { computeEntryName, readEntry } from './cache-entries.js';
import { hasInstalledVersions, recordVersionLookups } from './installed-version.js';
import { CONNECT, getBuildId, INSTRUMENT } from './own-files.js';
import { TransformCache } from './transform-cache.js';
import { type RuntimeImportOptions, transformFile } from './transform-file.js';

/** Shorter files are transformed about as fast as their entries would be read. */
const MIN_CACHED_LENGTH = 4096;

let opened: { cache: TransformCache | undefined } | undefined;

/** Like `transformFile`, but a dependency's result is kept on disk. A cached source map is a plain object. */
export function transformFileCached(
  code: string,
  absolute: string,
  file: SourceFile,
  importOptions: RuntimeImportOptions,
): Transformed {
  const isCacheable = file.dependency && !file.toOriginalLocation && code.length >= MIN_CACHED_LENGTH;
  if (isCacheable) opened ??= { cache: TransformCache.open(getBuildId()) };
  const cache = isCacheable && opened?.cache;
  if (!cache) return transformFile(code, absolute, file, importOptions);

  const specifiers = [CONNECT, INSTRUMENT].map((module) => importOptions.getSpecifier(module));
  const name = computeEntryName(cache.location, [absolute, file, importOptions, specifiers], code);
  const entry = readEntry<Transformed['output']>(cache.location, name);
  if (entry?.context && hasInstalledVersions(entry.context.versions, absolute))
    return { output: entry.transformed, warnings: [], skipped: entry.context.skipped };

  const { versions, getInstalledVersion } = recordVersionLookups(absolute);
  const result = transformFile(code, absolute, { ...file, getInstalledVersion }, importOptions);
  cache.writeEntry(name, { transformed: result.output, context: { versions, skipped: result.skipped } });
  return result;
}
