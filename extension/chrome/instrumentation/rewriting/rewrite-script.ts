import {
  findSourceMapUrl,
  getUrlPath,
  linkSourceMap,
  type ServedSourceMap,
  toDataUrl,
  transformScript,
} from '../../../../runtime/transform/bundles/index.js';
import { findDigestsInText } from './hashes.js';
import { getCharset, getHeader } from './headers.js';
import { loadSourceMap } from './load-source-map.js';
import { hasPluginMarker, type PausedResponse, PLUGIN_REASON, type RewriteResult } from './rewrite-result.js';
import { createScriptId } from './script-id.js';
import { BYTE_ORDER_MARK, decodeStrictly, encodeUtf8AsBase64, findEncoding } from './text-encoding.js';

/** A longer map would slow every load of its script, so DevTools is given it afterwards. */
const MAX_INLINE_MAP_LENGTH = 500_000;

export interface ScriptJob extends PausedResponse {
  isReloadable: boolean;
}

export interface ScriptResult extends RewriteResult {
  /** The `data:` URL of a source map that is too long to be inline, and the URL of one of its sources. */
  detachedMap?: { url: string; sourceUrl: string };
  /** The result also depends on a source map in another file. */
  hasExternalMap?: boolean;
}

export async function rewriteScript({
  url,
  headers,
  base64Body,
  isReloadable,
}: ScriptJob): Promise<ScriptResult> {
  const file = getUrlPath(url);
  const bytes = Uint8Array.fromBase64(base64Body);
  const encoding = findEncoding(bytes, getCharset(headers)) ?? 'utf-8';
  // Valid UTF-8 keeps its bytes whatever the header says, because a module ignores the header's charset.
  const utf8Text = decodeStrictly(bytes, 'utf-8');
  const text = utf8Text ?? decodeStrictly(bytes, encoding);
  if (text === undefined)
    return { skipped: [{ file, reason: `It is not valid ${encoding.toUpperCase()}.` }] };
  if (hasPluginMarker(text)) return { skipped: [{ file, reason: PLUGIN_REASON }], hasPlugin: true };

  const hasByteOrderMark = text.startsWith(BYTE_ORDER_MARK);
  const code = hasByteOrderMark ? text.slice(1) : text;
  const mapUrl =
    getHeader(headers, 'sourcemap') ?? getHeader(headers, 'x-sourcemap') ?? findSourceMapUrl(code);
  let sourceMap: ServedSourceMap | undefined;
  let mapError: string | undefined;
  try {
    if (mapUrl) sourceMap = await loadSourceMap(mapUrl, url);
  } catch (error) {
    mapError = (error as Error).message;
  }

  const id = await createScriptId(url, code);
  const { output, skipped } = transformScript({ code, url, id, sourceMap, isReloadable });
  if (output && mapError)
    skipped.push({
      file: `${file}.map`,
      reason: `The source map is not used (${mapError}). The script is instrumented without it.`,
    });
  const result = {
    skipped,
    mentionedDigests: findDigestsInText(code),
    hasExternalMap: mapUrl?.startsWith('data:') === false,
  };
  if (!output) return result;

  const dataUrl = toDataUrl(output.sourceMap);
  const isInline = dataUrl.length <= MAX_INLINE_MAP_LENGTH;
  // The output is UTF-8, and a byte order mark takes precedence over the charset in the header.
  const prefix = hasByteOrderMark || utf8Text === undefined ? BYTE_ORDER_MARK : '';
  return {
    ...result,
    base64Body: encodeUtf8AsBase64(
      prefix + linkSourceMap(`${output.code}\n`, isInline ? dataUrl : undefined),
    ),
    detachedMap: isInline ? undefined : { url: dataUrl, sourceUrl: sourceMap?.sources[0] ?? url },
  };
}
