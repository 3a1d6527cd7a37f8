import remapping from '@jridgewell/remapping';
import {
  type DecodedSourceMap,
  decodedMap,
  FlattenMap,
  type SourceMapSegment,
} from '@jridgewell/trace-mapping';
import type { SourceMap } from 'magic-string';

/** A script's own source map, with one section and absolute URLs in `sources`. */
export type ServedSourceMap = DecodedSourceMap;

/** A comment that ends its line. The URL has no quotes, so a string literal that contains such a comment is no match. */
const MAP_COMMENT =
  /\/\/[#@] ?sourceMappingURL=([^\s'"`]+)[ \t]*$|\/\*[#@] ?sourceMappingURL=([^\s'"`*]+)\s*\*\/[ \t]*$/gm;
/** What may follow the comment: other comments, and the closing brace of webpack's `eval` modules. */
const TRAILER_LINE = /^\s*(?:\/\/.*|\}\s*)?$/;

function findMapComment(code: string): RegExpExecArray | undefined {
  const comment = code.matchAll(MAP_COMMENT).toArray().at(-1);
  if (!comment) return undefined;
  const trailer = code.slice(comment.index + comment[0].length).split(/\r?\n/);
  return trailer.every((line) => TRAILER_LINE.test(line)) ? comment : undefined;
}

/** Returns the unresolved URL in the `sourceMappingURL` comment of `code`. */
export function findSourceMapUrl(code: string): string | undefined {
  const comment = findMapComment(code);
  return comment?.[1] ?? comment?.[2];
}

/** Replaces the `sourceMappingURL` comment of `code`, or removes it if `url` is undefined. No line is added. */
export function linkSourceMap(code: string, url: string | undefined): string {
  const replacement = url === undefined ? '' : `//# sourceMappingURL=${url}`;
  const comment = findMapComment(code);
  if (!comment) return code + replacement;
  return code.slice(0, comment.index) + replacement + code.slice(comment.index + comment[0].length);
}

export function toDataUrl(json: string): string {
  return `data:application/json;charset=utf-8;base64,${new TextEncoder().encode(json).toBase64()}`;
}

/**
 * @param baseUrl The URL of the map, or that of its script if the map is inline.
 * @throws If `json` is not a source map.
 */
export function parseSourceMap(json: string, baseUrl: string): ServedSourceMap {
  // The format allows this prefix, which prevents a map from being run as a script.
  const map = new FlattenMap(json.replace(/^\)\]\}.*/, ''), baseUrl);
  return { ...(decodedMap(map) as DecodedSourceMap), sourceRoot: undefined, sources: map.resolvedSources };
}

/** Reads the map of `code` if it is in a base64 `data:` URL, as in webpack's `eval` modules. */
export function readInlineSourceMap(code: string, baseUrl: string): ServedSourceMap | undefined {
  const base64 = /^data:[^,]*;base64,(.*)/.exec(findSourceMapUrl(code) ?? '')?.[1];
  try {
    return base64
      ? parseSourceMap(new TextDecoder().decode(Uint8Array.fromBase64(base64)), baseUrl)
      : undefined;
  } catch {
    return undefined;
  }
}

/** Returns the JSON of a map from the transform's output to the original sources, or else to the script at `url`. */
export function chainSourceMaps(
  ownMap: SourceMap,
  servedMap: ServedSourceMap | undefined,
  url: string,
): string {
  const { mappings, names, sourcesContent } = ownMap;
  const outer = { version: 3 as const, mappings, names, sources: [url], sourcesContent };
  return servedMap ? remapping([outer, servedMap], () => null).toString() : JSON.stringify(outer);
}

/** Returns the map from `code` to the document that contains it at `line` and `column`, both from 0. */
export function createEmbeddingMap(
  code: string,
  { url, text, line, column }: { url: string; text: string | undefined; line: number; column: number },
): ServedSourceMap {
  const mappings = code
    .split('\n')
    .map((lineText, index) =>
      Array.from(
        lineText.matchAll(/[\w$]+|\S/g),
        ({ index: offset }): SourceMapSegment => [
          offset,
          0,
          line + index,
          offset + (index === 0 ? column : 0),
        ],
      ),
    );
  return { version: 3, sources: [url], sourcesContent: [text ?? null], names: [], mappings };
}
