// Natural sort order: "item 9" before "Item 10". Intl.Collator defines it but takes microseconds per
// comparison, so ASCII strings are encoded once as byte keys and the collator handles only ties and other
// strings.

const collator = new Intl.Collator('en', { numeric: true });

const ZERO = 0x30;
const ELLIPSIS = 0x2026;
const DOT = 0x2e;
/** The collator compares a longer run of digits in chunks. */
const MAX_DIGITS = 200;

/** The case-insensitive collation rank of each character code; 0 for an unsupported character. */
const RANKS = new Uint8Array(0x7f);
Array.from({ length: 0x7f - 0x20 }, (_, index) => String.fromCharCode(0x20 + index))
  .sort(collator.compare)
  .forEach((character, index, sorted) => {
    RANKS[character.charCodeAt(0)] = 1 + sorted.indexOf(character.toLowerCase(), Math.max(index - 1, 0));
  });

const isDigit = (code: number): boolean => code >= ZERO && code <= ZERO + 9;

/** Compares strings by the ids passed to `add`. */
export class NaturalOrder {
  readonly #texts: string[];
  /** The start and end byte offsets of each string. The end is -1 for a string that could not be encoded. */
  readonly #bounds: Int32Array;
  #bytes = new Uint8Array(1 << 16);
  #usedBytes = 0;
  /** The byte length of the prefix common to all strings, which is long for URLs. */
  #commonPrefixLength = Number.POSITIVE_INFINITY;

  constructor(capacity: number) {
    this.#texts = new Array(capacity);
    this.#bounds = new Int32Array(2 * capacity);
  }

  add(id: number, text: string): void {
    const start = this.#usedBytes;
    const end = this.#encode(text, start);
    this.#texts[id] = text;
    this.#bounds[2 * id] = start;
    this.#bounds[2 * id + 1] = end;
    if (end < 0) return;
    const bytes = this.#bytes;
    const maxPrefixLength = Math.min(this.#commonPrefixLength, end - start);
    let prefixLength = 0;
    while (prefixLength < maxPrefixLength && bytes[prefixLength] === bytes[start + prefixLength])
      prefixLength++;
    this.#commonPrefixLength = prefixLength;
    this.#usedBytes = end;
  }

  compare(a: number, b: number): number {
    const bytes = this.#bytes;
    const bounds = this.#bounds;
    const endA = bounds[2 * a + 1];
    const endB = bounds[2 * b + 1];
    if (endA >= 0 && endB >= 0) {
      let offsetA = bounds[2 * a] + this.#commonPrefixLength;
      let offsetB = bounds[2 * b] + this.#commonPrefixLength;
      for (; offsetA < endA && offsetB < endB; offsetA++, offsetB++)
        if (bytes[offsetA] !== bytes[offsetB]) return bytes[offsetA] - bytes[offsetB];
      if (offsetA < endA || offsetB < endB) return offsetA < endA ? 1 : -1;
    }
    return this.#texts[a] === this.#texts[b] ? 0 : collator.compare(this.#texts[a], this.#texts[b]);
  }

  /** Returns the end offset, or -1 if `text` cannot be encoded. A number is a marker, a length and the digits. */
  #encode(text: string, start: number): number {
    if (this.#bytes.length < start + 3 * text.length) {
      const larger = new Uint8Array(2 * (start + 3 * text.length));
      larger.set(this.#bytes);
      this.#bytes = larger;
    }
    const bytes = this.#bytes;
    let end = start;
    for (let offset = 0; offset < text.length;) {
      const code = text.charCodeAt(offset);
      if (isDigit(code)) {
        while (offset < text.length && text.charCodeAt(offset) === ZERO) offset++;
        const numberStart = end;
        for (end += 2; offset < text.length && isDigit(text.charCodeAt(offset)); offset++)
          bytes[end++] = text.charCodeAt(offset);
        if (end - numberStart > MAX_DIGITS) return -1;
        bytes[numberStart] = RANKS[ZERO];
        bytes[numberStart + 1] = end - numberStart;
        continue;
      }
      if (code === ELLIPSIS) for (let dots = 0; dots < 3; dots++) bytes[end++] = RANKS[DOT];
      else if (code < RANKS.length && RANKS[code] !== 0) bytes[end++] = RANKS[code];
      else return -1;
      offset++;
    }
    return end;
  }
}
