import MagicString from 'magic-string';
import * as v from 'valibot';
import type { SkippedCode } from '../../../../runtime/protocol/index.js';
import { getUrlPath, RUNTIME_NAME } from '../../../../runtime/transform/bundles/index.js';
import { isPolicyHeader, updatePolicies } from './content-security-policy.js';
import { computeDigests, type DigestChange, updateIntegrity } from './hashes.js';
import {
  type Element,
  getAttribute,
  getScriptKind,
  getScriptUrl,
  parseElements,
  setAttribute,
} from './html-elements.js';
import { rewriteInlineScript } from './inline-script.js';
import { isAscii } from './text-encoding.js';

/** The source map of each inline script contains the document. Past this total, the scripts get no maps. */
const MAX_EMBEDDED_TEXT_LENGTH = 2_000_000;

const IMPORT_MAP = v.pipe(
  v.string(),
  v.parseJson(),
  v.looseObject({ integrity: v.record(v.string(), v.string()) }),
);

export interface HtmlOptions {
  /** By URL, the external scripts that have been transformed before. */
  knownScripts: Map<string, DigestChange>;
  /** The document's encoding is uncertain, so only ASCII text is known to read as it does in the browser. */
  requiresAscii: boolean;
}

/** Rewrites one document and its `srcdoc` frames, which inherit its policies. */
export class HtmlRewriter {
  readonly skipped: SkippedCode[] = [];
  /** The scripts whose hashes the policies in the response's headers must also allow. */
  readonly changes: DigestChange[] = [];
  /** By the URL of each script that the document names, its `integrity` values after the rewrite. */
  readonly integrityByUrl = new Map<string, string[]>();
  /** False if the only edits follow async calls, and so show no cache. */
  hasCaches = false;
  readonly #options: HtmlOptions;

  constructor(options: HtmlOptions) {
    this.#options = options;
  }

  /** @param url Names the document in locations. @param parentBaseUrl The base URL of a `srcdoc` frame's parent. */
  async rewrite(source: string, url: string, parentBaseUrl: string = url): Promise<string> {
    const elements = parseElements(source);
    const edits = new MagicString(source);
    const scriptCount = elements.filter(({ tagName }) => tagName === 'script').length;
    const documentText = source.length * scriptCount <= MAX_EMBEDDED_TEXT_LENGTH ? source : undefined;
    let baseUrl: string | undefined;
    for (const element of elements) {
      const [href, srcdoc] = [getAttribute(element, 'href'), getAttribute(element, 'srcdoc')];
      const scriptUrl = getScriptUrl(element);
      const base = baseUrl ?? parentBaseUrl;
      if (element.tagName === 'base' && href !== undefined) baseUrl ??= URL.parse(href, base)?.href;
      else if (scriptUrl !== undefined) {
        const integrity = this.#updateIntegrity(scriptUrl, base, getAttribute(element, 'integrity') ?? '');
        setAttribute(edits, element, 'integrity', integrity);
      } else if (element.tagName === 'script')
        await this.#rewriteScript(element, edits, { url, base, documentText });
      else if (element.tagName === 'iframe' && srcdoc) {
        const frameUrl = `${url.replace(/\/$/, '/(index)')}/srcdoc-${element.sourceCodeLocation?.startOffset}`;
        setAttribute(edits, element, 'srcdoc', await this.rewrite(srcdoc, frameUrl, base));
      }
    }
    for (const element of elements) {
      if (element.tagName !== 'meta' || !isPolicyHeader(getAttribute(element, 'http-equiv') ?? '')) continue;
      setAttribute(
        edits,
        element,
        'content',
        updatePolicies(getAttribute(element, 'content') ?? '', this.changes),
      );
    }
    return edits.toString();
  }

  #updateIntegrity(scriptUrl: string, baseUrl: string, integrity: string): string {
    const url = URL.parse(scriptUrl, baseUrl)?.href.replace(/#.*/, '');
    if (url === undefined) return integrity;
    const change = this.#options.knownScripts.get(url);
    const updated = change ? updateIntegrity(integrity, change) : integrity;
    // A policy allows an external script if it lists every hash of its `integrity` value.
    if (change && updated !== integrity) {
      this.changes.push(change);
      this.hasCaches = true;
    }
    const values = this.integrityByUrl.getOrInsert(url, []);
    if (updated !== '') values.push(updated);
    return updated;
  }

  #rewriteImportMap(json: string, baseUrl: string): string | undefined {
    const { success, output: importMap } = v.safeParse(IMPORT_MAP, json);
    if (!success) return undefined;
    const entries = Object.entries(importMap.integrity);
    const updated = entries.map(([url, integrity]) => [url, this.#updateIntegrity(url, baseUrl, integrity)]);
    if (String(updated) === String(entries)) return undefined;
    const text = JSON.stringify({ ...JSON.parse(json), integrity: Object.fromEntries(updated) });
    const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
    return text.replace(/[^ -;=-~]/g, escapeUnit) + json.replace(/[^\n]/g, '');
  }

  async #rewriteScript(
    element: Element,
    edits: MagicString,
    { url, base, documentText }: { url: string; base: string; documentText: string | undefined },
  ): Promise<void> {
    const [text] = element.childNodes;
    const kind = getScriptKind(element);
    if (!kind || !text?.sourceCodeLocation || !('value' in text)) return;
    const { startOffset, endOffset, startLine, startCol } = text.sourceCodeLocation;
    const script = {
      code: text.value,
      documentUrl: url,
      line: startLine - 1,
      column: startCol - 1,
      documentText,
    };
    const { code, skipped } =
      kind === 'importmap'
        ? { code: this.#rewriteImportMap(text.value, base), skipped: [] }
        : await rewriteInlineScript(script);
    this.skipped.push(...skipped);
    if (code === undefined) return;
    if (this.#options.requiresAscii && !isAscii(code)) {
      const reason = 'It has non-ASCII text, in a document that is not declared as UTF-8.';
      this.skipped.push({ file: getUrlPath(url), line: startLine, reason });
      return;
    }
    edits.update(startOffset, endOffset, code);
    this.hasCaches ||= code.includes(`${RUNTIME_NAME}.`);
    this.changes.push({ before: await computeDigests(text.value), after: await computeDigests(code) });
  }
}
