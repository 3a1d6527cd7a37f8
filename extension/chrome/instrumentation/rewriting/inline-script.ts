import type { SkippedCode } from '../../../../runtime/protocol/index.js';
import {
  createEmbeddingMap,
  getUrlPath,
  linkSourceMap,
  toDataUrl,
  transformScript,
} from '../../../../runtime/transform/bundles/index.js';
import { createScriptId } from './script-id.js';

export interface InlineScript {
  code: string;
  documentUrl: string;
  /** Where `code` starts in the document, from 0. */
  line: number;
  column: number;
  /** The text of the document, for the Sources panel. Without it the script gets no source map. */
  documentText: string | undefined;
}

/** These change the state of the HTML tokenizer inside a `script` element. */
const countMarkup = (code: string): number => code.match(/<\/?script|<!--|-->/gi)?.length ?? 0;

/** Returns the new text of an inline script, on the same number of lines. */
export async function rewriteInlineScript(
  script: InlineScript,
): Promise<{ code?: string; skipped: SkippedCode[] }> {
  const { code, documentUrl, line, column, documentText } = script;
  const file = getUrlPath(documentUrl);
  const sourceUrl = documentUrl.replace(/\/$/, '/(index)');
  const { output, skipped } = transformScript({
    code,
    url: documentUrl,
    id: await createScriptId(`${documentUrl}:${line}:${column}`, code),
    sourceMap: createEmbeddingMap(code, { url: sourceUrl, text: documentText, line, column }),
  });
  const located = skipped.map((item) => ({ ...item, line: item.line ?? line + 1 }));
  if (!output) return { skipped: located };
  if (countMarkup(output.code) !== countMarkup(code))
    return {
      skipped: [{ file, line: line + 1, reason: 'Its instrumented text would end the script element.' }],
    };
  const mapUrl = documentText === undefined ? undefined : toDataUrl(output.sourceMap);
  return { code: linkSourceMap(output.code, mapUrl), skipped: located };
}
