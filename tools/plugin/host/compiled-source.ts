// Source map helpers for input that another compiler produced.
import { existsSync, readFileSync } from 'node:fs';
import { SourceMap, type SourceMapPayload, type SourceMapping } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import remapping, { type SourceMapInput } from '@jridgewell/remapping';
import { encodedMap, FlattenMap } from '@jridgewell/trace-mapping';
import type { SourceLocation } from '../../../runtime/protocol/index.js';

/** Returns a function that maps a location in the compiled code to the original. */
export function createLocationMapper(map: object): (location: SourceLocation) => SourceLocation {
  let decoded: SourceMap | undefined;
  return (location) => {
    decoded ??= new SourceMap(map as SourceMapPayload);
    const entry: Partial<SourceMapping> = decoded.findEntry(location.line - 1, location.column - 1);
    const { originalLine = location.line - 1, originalColumn = location.column - 1 } = entry;
    return { file: location.file, line: originalLine + 1, column: originalColumn + 1 };
  };
}

/** Composes the transform's source map, `ours`, with the compiler's, `earlier`. */
export function chainMaps(transformMap: object, inputMap: object): object {
  return { ...remapping([transformMap, inputMap] as SourceMapInput[], () => null) };
}

/** Reads the source map that a `sourceMappingURL` comment names. Returns undefined if it is missing or invalid. */
export function readSourceMap(code: string, path: string): object | undefined {
  const reference = [...code.matchAll(/^\/\/# sourceMappingURL=(\S+)/gm)].at(-1)?.[1];
  if (reference === undefined) return undefined;
  try {
    const url = new URL(reference, pathToFileURL(path));
    const isInline = url.protocol === 'data:';
    const json = isInline
      ? Buffer.from(reference.slice(reference.indexOf(',') + 1), 'base64')
      : readFileSync(url);
    const parsed = JSON.parse(json.toString());
    // Turbopack writes index maps, which cannot be chained.
    const map = parsed.sections ? encodedMap(new FlattenMap(parsed)) : parsed;
    const base = isInline ? pathToFileURL(path) : url;
    const sources = map.sources.map(
      (source: string) => new URL(`${map.sourceRoot ?? ''}${source}`, base).href,
    );
    return { ...map, sourceRoot: undefined, sources };
  } catch {
    return undefined;
  }
}

interface Sources {
  sources: (string | null)[];
  sourcesContent?: (string | null)[];
}

/**
 * Renames the source `path` in `map`, and inlines its content, which the server could only read by the old name.
 * Other sources, such as a script that a preprocessor inlined, are unchanged.
 */
export function renameOriginal(map: Sources, path: string, name: string): void {
  const index = map.sources.findIndex((source) => resolve(dirname(path), source ?? '') === resolve(path));
  if (index < 0) return;
  const text = map.sourcesContent?.[index] ?? (existsSync(path) ? readFileSync(path, 'utf8') : undefined);
  if (text === undefined) return;
  map.sourcesContent ??= [];
  map.sourcesContent[index] = text;
  map.sources[index] = name;
}
