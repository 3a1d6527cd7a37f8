import { computeDigests, type DigestChange, passesIntegrity } from './rewriting/hashes.js';
import type { RewriteResult } from './rewriting/rewrite-result.js';

const REASONS = {
  mismatch: 'It does not match its integrity value, so the browser blocks it.',
  deferred: 'Its integrity value was read before the script. It is instrumented from the next reload.',
  dynamic: 'The page sets its integrity value at run time, so that value cannot be updated.',
  signed: 'Its integrity is checked by a signature.',
};

export interface ChangedScript {
  url: string;
  /** The bodies before and after the transform, in base64. */
  readOriginal(): Promise<string>;
  output: string;
  /** The `integrity` values in the DOM. Only read for a script that no document names. */
  dynamicValues: string[];
}

/**
 * Decides whether a transformed script would pass the page's integrity checks. A document is served before its
 * scripts are known, so its `integrity` values can be updated only with what an earlier load has transformed.
 */
export class IntegrityTracker {
  /** By URL, the transformed scripts whose originals passed an integrity check. */
  readonly knownScripts = new Map<string, DigestChange>();
  /** Whether another load would instrument a script that this one served unchanged. */
  hasDeferredScripts = false;
  readonly #integrityByFrame = new Map<string, Map<string, string[]>>();
  readonly #mentionedDigests = new Set<string>();

  resetPage(): void {
    this.hasDeferredScripts = false;
    this.#integrityByFrame.clear();
    this.#mentionedDigests.clear();
  }

  addDocument(frameId: string, integrityByUrl: Map<string, string[]> = new Map()): void {
    this.#integrityByFrame.set(frameId, integrityByUrl);
  }

  addMentionedDigests({ mentionedDigests = [] }: RewriteResult): void {
    for (const digest of mentionedDigests) this.#mentionedDigests.add(digest);
  }

  /** Whether the HTML of some frame names the script. */
  isDeclared(url: string): boolean {
    return this.#integrityByFrame.values().some((integrityByUrl) => integrityByUrl.has(url));
  }

  /** Returns the reason why the original must be served, if there is one. */
  async findObstacle({
    url,
    readOriginal,
    output,
    dynamicValues,
  }: ChangedScript): Promise<string | undefined> {
    const declaredValues = [...this.#integrityByFrame.values()].flatMap((byUrl) => byUrl.get(url) ?? []);
    const values = [...declaredValues, ...dynamicValues];
    if (values.length === 0 && this.#mentionedDigests.size === 0) return undefined;
    if (values.some((value) => value.includes('ed25519-'))) return REASONS.signed;
    const before = await computeDigests(Uint8Array.fromBase64(await readOriginal()));
    if (values.length === 0)
      return Object.values(before).some((digest) => this.#mentionedDigests.has(digest))
        ? REASONS.dynamic
        : undefined;
    if (!values.every((value) => passesIntegrity(value, before))) return REASONS.mismatch;
    const after = await computeDigests(Uint8Array.fromBase64(output));
    if (values.every((value) => passesIntegrity(value, after))) return undefined;
    if (declaredValues.length === 0) return REASONS.dynamic;
    this.knownScripts.set(url, { before, after });
    this.hasDeferredScripts = true;
    return REASONS.deferred;
  }
}
