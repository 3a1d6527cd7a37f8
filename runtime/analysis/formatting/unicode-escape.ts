/** Zero-width and space-like characters, except the two joiners, which emoji and some scripts need. */
const INVISIBLE = /[\u007f-\u00a0\u00ad\u2000-\u200b\u200e\u200f\u2028-\u202f\u205f-\u206f\ufeff]/g;
/** A letter and its accents, or the rest of its Hangul syllable. */
const CLUSTER = /(.)([\p{M}\u1160-\u11ff]+)/gu;

/** Formats one UTF-16 code unit as a string escape: `\u200b`. */
export function toUnicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Escapes characters that make different strings look equal: invisible characters and decomposed accents. */
export function escapeAmbiguousCharacters(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text
    .replace(INVISIBLE, toUnicodeEscape)
    .replace(CLUSTER, (cluster, letter: string, marks: string) =>
      cluster === cluster.normalize() ? cluster : letter + marks.split('').map(toUnicodeEscape).join(''),
    );
}
