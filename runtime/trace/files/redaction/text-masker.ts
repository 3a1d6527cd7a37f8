import { createPlaceholder, hasPlaceholder, PLACEHOLDER } from '../../../protocol/masked-text.js';
import { Sensitivity } from './credential-names.js';
import { findSecrets } from './find-secrets.js';
import { KnownSecrets, MIN_SECRET_LENGTH } from './known-secrets.js';

const MAX_CACHED_TEXTS = 1 << 16;
const MIN_SHORT_SECRET_LENGTH = 3;

/**
 * Replaces credentials with placeholders, numbered in order of appearance, since a hash of a short secret can be
 * reversed by brute force. Equal secrets get equal numbers and different secrets different ones, so masking
 * preserves both the equality and the inequality of texts.
 */
export class TextMasker {
  readonly #knownSecrets = new KnownSecrets();
  readonly #placeholders = new Map<string, string>();
  /** By sensitivity. Keys and previews repeat, so recent results are cached. */
  readonly #collectedTexts = Object.values(Sensitivity).map(() => new Map<string, string[]>());
  readonly #maskedTexts = Object.values(Sensitivity).map(() => new Map<string, string>());

  /**
   * Remembers the credentials in `text`. Call it for every text of an export before the first `maskText`.
   *
   * @returns The credentials that are too short to search the whole export for.
   */
  collectSecrets(text: string, sensitivity: Sensitivity = Sensitivity.NONE): string[] {
    const cache = this.#collectedTexts[sensitivity];
    let shortSecrets = cache.get(text);
    if (shortSecrets === undefined) {
      const spans = findSecrets(text, sensitivity).filter(({ isLocal }) => !isLocal);
      const secrets = spans.map(({ start, end }) => text.slice(start, end));
      for (const secret of secrets) this.#knownSecrets.add(secret);
      shortSecrets = secrets.filter(
        ({ length }) => length >= MIN_SHORT_SECRET_LENGTH && length < MIN_SECRET_LENGTH,
      );
      if (cache.size >= MAX_CACHED_TEXTS) cache.clear();
      cache.set(text, shortSecrets);
    }
    return shortSecrets;
  }

  /** @param shortSecrets Further secrets to mask, where they are not part of a longer word. */
  maskText(
    text: string,
    sensitivity: Sensitivity = Sensitivity.NONE,
    shortSecrets?: ReadonlySet<string>,
  ): string {
    if (shortSecrets) return this.#replaceSecrets(text, sensitivity, shortSecrets);
    const cache = this.#maskedTexts[sensitivity];
    let masked = cache.get(text);
    if (masked === undefined) {
      if (cache.size >= MAX_CACHED_TEXTS) cache.clear();
      masked = this.#replaceSecrets(text, sensitivity);
      cache.set(text, masked);
    }
    return masked;
  }

  getPlaceholder(secret: string): string {
    let placeholder = this.#placeholders.get(secret);
    if (placeholder === undefined) {
      placeholder = createPlaceholder(this.#placeholders.size + 1);
      this.#placeholders.set(secret, placeholder);
    }
    return placeholder;
  }

  #replaceSecrets(text: string, sensitivity: Sensitivity, shortSecrets: Iterable<string> = []): string {
    const spans = findSecrets(text, sensitivity).concat(this.#knownSecrets.findSpans(text));
    const patterns = Array.from(
      shortSecrets,
      (secret) => new RegExp(`(?<![a-z\\d])${RegExp.escape(secret)}(?![a-z\\d])`, 'g'),
    );
    // A placeholder from an earlier export is renumbered, or it could collide with a new one.
    if (hasPlaceholder(text)) patterns.push(PLACEHOLDER);
    for (const pattern of patterns) {
      for (const { 0: match, index } of text.matchAll(pattern))
        spans.push({ start: index, end: index + match.length });
    }
    spans.sort((a, b) => a.start - b.start);
    let masked = '';
    let offset = 0;
    for (let index = 0; index < spans.length;) {
      let { start, end } = spans[index++];
      while (index < spans.length && spans[index].start < end) end = Math.max(end, spans[index++].end);
      masked += text.slice(offset, start) + this.getPlaceholder(text.slice(start, end));
      offset = end;
    }
    return masked + text.slice(offset);
  }
}

/** Masks a text that stands alone, such as a file name. */
export function maskCredentials(text: string): string {
  return new TextMasker().maskText(text);
}
