import { classifyName, Sensitivity } from './credential-names.js';
import type { SecretSpan } from './credential-patterns.js';

/** A shorter secret would match unrelated text, so it is searched for only in the results of its own call. */
export const MIN_SECRET_LENGTH = 6;
/** A preview keeps at least this much of a string, so a truncated token is recognized by a prefix of this length. */
const TOKEN_PREFIX_LENGTH = 16;
const TOKEN = /^[\w+/=.~-]+$/;
/** The rest of a token, and the tail of the literal if the token was truncated. */
const TOKEN_REST = /[\w+/=.~-]*(?:"…"(?<tail>[\w+/=.~-]+))?/dy;

/**
 * The credentials that a trace has under a name. It finds them where they have none: in an error message, in a
 * result, or as the key of another cache.
 */
export class KnownSecrets {
  readonly #secrets = new Set<string>();
  readonly #tokenPrefixes = new Set<string>();
  /** The lengths of the secrets, by their first MIN_SECRET_LENGTH characters. */
  readonly #lengthsByPrefix = new Map<string, Set<number>>();

  add(secret: string): void {
    if (secret.length < MIN_SECRET_LENGTH || this.#secrets.has(secret)) return;
    // The password `password` would also mask the name of every such field.
    if (/^[a-z]+$/i.test(secret) && classifyName(secret) !== Sensitivity.NONE) return;
    this.#secrets.add(secret);
    if (secret.length >= TOKEN_PREFIX_LENGTH && TOKEN.test(secret))
      this.#tokenPrefixes.add(secret.slice(0, TOKEN_PREFIX_LENGTH));
    const prefix = secret.slice(0, MIN_SECRET_LENGTH);
    this.#lengthsByPrefix.set(prefix, (this.#lengthsByPrefix.get(prefix) ?? new Set()).add(secret.length));
  }

  findSpans(text: string): SecretSpan[] {
    const spans: SecretSpan[] = [];
    if (this.#secrets.size === 0) return spans;
    for (let start = 0; start <= text.length - MIN_SECRET_LENGTH; start++) {
      const lengths = this.#lengthsByPrefix.get(text.slice(start, start + MIN_SECRET_LENGTH));
      if (lengths === undefined) continue;
      let end = start;
      for (const length of lengths) {
        if (start + length <= text.length && this.#secrets.has(text.slice(start, start + length)))
          end = Math.max(end, start + length);
      }
      if (this.#tokenPrefixes.has(text.slice(start, start + TOKEN_PREFIX_LENGTH))) {
        TOKEN_REST.lastIndex = start;
        const { 0: match, indices } = TOKEN_REST.exec(text) as RegExpExecArray;
        const tail = indices?.groups?.tail;
        if (tail) spans.push({ start: tail[0], end: tail[1] });
        end = Math.max(end, tail ? tail[0] - '"…"'.length : start + match.length);
      }
      if (end === start) continue;
      spans.push({ start, end });
      start = end - 1;
    }
    return spans;
  }
}
