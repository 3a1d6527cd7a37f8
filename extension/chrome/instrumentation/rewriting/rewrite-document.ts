import { getUrlPath } from '../../../../runtime/transform/bundles/index.js';
import { hasHashSource, isPolicyHeader, updatePolicies } from './content-security-policy.js';
import { type DigestChange, findDigestsInText } from './hashes.js';
import { getCharset, getHeader, type Header } from './headers.js';
import { HtmlRewriter } from './html-rewriter.js';
import { hasPluginMarker, type PausedResponse, PLUGIN_REASON, type RewriteResult } from './rewrite-result.js';
import { decodeStrictly, encodeUtf8AsBase64, findEncoding } from './text-encoding.js';

const META_CHARSET = /<meta\s[^>]*charset\s*=\s*["']?\s*([\w:.-]+)/i;
/** The browser looks this far for a `meta` element that declares the encoding. */
const PRESCAN_LENGTH = 1024;

export interface DocumentJob extends PausedResponse {
  knownScripts: Map<string, DigestChange>;
}

export interface DocumentResult extends RewriteResult {
  /** The response's headers, with updated policies. */
  headers?: Header[];
  integrityByUrl?: Map<string, string[]>;
}

/** Instruments the inline scripts of an HTML document, and updates the hashes that refer to changed scripts. */
export async function rewriteDocument({
  url,
  headers,
  base64Body,
  knownScripts,
}: DocumentJob): Promise<DocumentResult> {
  const file = getUrlPath(url);
  const bytes = Uint8Array.fromBase64(base64Body);
  // One character for each byte, so that a document in a legacy encoding keeps the bytes that are not edited.
  const binaryText = atob(base64Body);
  const encoding = findEncoding(
    bytes,
    getCharset(headers) ?? META_CHARSET.exec(binaryText.slice(0, PRESCAN_LENGTH))?.[1],
  );
  if (/^(?:utf-16|iso-2022)/.test(encoding ?? ''))
    return {
      skipped: [
        {
          file,
          reason: `Its inline scripts are not instrumented, because it is in ${encoding?.toUpperCase()}.`,
        },
      ],
    };
  if (hasPluginMarker(binaryText)) return { skipped: [{ file, reason: PLUGIN_REASON }], hasPlugin: true };

  const utf8Text = (encoding ?? 'utf-8') === 'utf-8' ? decodeStrictly(bytes, 'utf-8') : undefined;
  const text = utf8Text ?? binaryText;
  // The browser guesses an undeclared encoding, and hashes the text that it decodes.
  const hasHashes = [text, ...headers.map(({ value }) => value)].some(hasHashSource);
  const requiresAscii = utf8Text === undefined || (encoding === undefined && hasHashes);
  const rewriter = new HtmlRewriter({ knownScripts, requiresAscii });
  const output = await rewriter.rewrite(text, url);
  const { skipped, integrityByUrl, changes } = rewriter;
  const result = {
    skipped,
    integrityByUrl,
    mentionedDigests: findDigestsInText(`${getHeader(headers, 'link')} ${text}`),
  };
  // A replaced document loses its server's address, which Chrome's local network checks need.
  if (!rewriter.hasCaches) return result;
  return {
    ...result,
    base64Body: utf8Text === undefined ? btoa(output) : encodeUtf8AsBase64(output),
    headers: headers.map(({ name, value }) => ({
      name,
      value: isPolicyHeader(name) ? updatePolicies(value, changes) : value,
    })),
  };
}
