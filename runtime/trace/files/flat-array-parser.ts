// Nearly every line of a trace is a JSON array of a few numbers, strings and nulls. JSON.parse allocates the array and
// each string, which took half the time of reading a trace. This parser reuses the array and recent strings.

const MAX_LINE_LENGTH = 1024;
/** Keys repeat, so strings are cached in this many buckets, by hash. */
const BUCKET_COUNT = 1 << 16;
/** An integer with more digits may not be a 32-bit one. */
const MAX_FAST_DIGITS = 9;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const HEX_ESCAPE = /u[\da-f]{4}/y;

const QUOTE = 0x22;
const COMMA = 0x2c;
const ZERO = 0x30;
const OPENING_BRACKET = 0x5b;
const BACKSLASH = 0x5c;
const CLOSING_BRACKET = 0x5d;
const FIRST_PRINTABLE = 0x20;

export class FlatArrayParser {
  /** By length, because changing the length of an array is slow. */
  readonly #arrays: unknown[][] = [];
  readonly #items: unknown[] = [];
  readonly #strings = new Array<string>(BUCKET_COUNT).fill('');
  readonly #codeUnits = new Uint16Array(MAX_LINE_LENGTH);
  /** The offset after the item that was read last. */
  #offset = 0;

  /**
   * Returns what JSON.parse would, in an array that a later call overwrites. Returns undefined for any other line, valid
   * or not, such as one with spaces or nested values.
   */
  parse(line: string): unknown[] | undefined {
    const last = line.length - 1;
    if (last >= MAX_LINE_LENGTH || line.charCodeAt(0) !== OPENING_BRACKET) return undefined;
    // An event's optional fields are an object at the end.
    if (line.charCodeAt(last) !== CLOSING_BRACKET || line[last - 1] === '}') return undefined;
    const items = this.#items;
    let count = 0;
    for (let start = 1; ; start = this.#offset + 1) {
      const isString = line.charCodeAt(start) === QUOTE;
      const item = isString ? this.#readString(line, start + 1) : this.#readLiteral(line, start);
      if (item === undefined) return undefined;
      items[count++] = item;
      if (this.#offset === last) break;
      if (line.charCodeAt(this.#offset) !== COMMA) return undefined;
    }
    this.#arrays[count] ??= items.slice(0, count);
    const array = this.#arrays[count];
    for (let index = 0; index < count; index++) array[index] = items[index];
    return array;
  }

  /** The line ends in a bracket, so the loop stops within it. */
  #readLiteral(line: string, start: number): number | null | undefined {
    let offset = start;
    let integer = 0;
    let unit = line.charCodeAt(offset);
    for (; unit >= ZERO && unit <= ZERO + 9; unit = line.charCodeAt(++offset))
      integer = (integer * 10 + unit - ZERO) | 0;
    const digitCount = offset - start;
    const isCanonical = digitCount === 1 || (digitCount > 1 && line.charCodeAt(start) !== ZERO);
    this.#offset = offset;
    if (isCanonical && digitCount <= MAX_FAST_DIGITS && (unit === COMMA || unit === CLOSING_BRACKET))
      return integer;
    if (line.startsWith('null', start)) {
      this.#offset = start + 4;
      return null;
    }
    NUMBER.lastIndex = start;
    if (!NUMBER.test(line)) return undefined;
    this.#offset = NUMBER.lastIndex;
    return Number(line.slice(start, this.#offset));
  }

  #readString(line: string, start: number): string | undefined {
    const units = this.#codeUnits;
    let length = 0;
    let hash = 0;
    for (let offset = start; offset < line.length - 1; offset++) {
      let unit = line.charCodeAt(offset);
      if (unit === QUOTE) {
        this.#offset = offset + 1;
        return this.#getString(length, hash >>> 16);
      }
      if (unit < FIRST_PRINTABLE) return undefined;
      if (unit === BACKSLASH) {
        unit = line.charCodeAt(++offset);
        if (unit !== QUOTE && unit !== BACKSLASH) {
          HEX_ESCAPE.lastIndex = offset;
          if (!HEX_ESCAPE.test(line)) return undefined;
          unit = Number.parseInt(line.slice(offset + 1, offset + 5), 16);
          offset += 4;
        }
      }
      units[length++] = unit;
      hash = Math.imul(hash ^ unit, 0x2c1b3c6d);
    }
    return undefined;
  }

  /** Returns the first `length` code units as a string: the one in `bucket`, if it is equal. */
  #getString(length: number, bucket: number): string {
    const units = this.#codeUnits;
    const cached = this.#strings[bucket];
    if (cached.length === length) {
      let index = 0;
      while (index < length && cached.charCodeAt(index) === units[index]) index++;
      if (index === length) return cached;
    }
    this.#strings[bucket] = Reflect.apply(String.fromCharCode, undefined, units.subarray(0, length));
    return this.#strings[bucket];
  }
}
