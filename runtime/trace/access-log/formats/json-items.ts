import { formatExcerpt, TraceFileError } from '../../files/file-error.js';
import { formatInteger, LIMITS } from '../../files/limits.js';
import type { LineBlock } from '../../files/line-reader.js';
import type { RowReader } from '../layout.js';

const STRUCTURE = /["[\]{},]/g;
const STRING_END = /["\\]/g;
/** Long enough for a property name and the colon and whitespace after it. */
const LOOKBEHIND_LENGTH = 64;

/**
 * Extracts the items of one array from a JSON document, as text. The document may be on one line and exceed
 * the maximum string length, so it is never parsed in one call.
 */
export class JsonItems implements RowReader {
  readonly #depth: number;
  readonly #name: RegExp;
  readonly #onItem: (text: string, line: number) => void;
  #state: 'before' | 'inside' | 'after' = 'before';
  #open = 0;
  #inString = false;
  /** The previous chunk ended with a backslash inside a string. */
  #isEscaped = false;
  #item = '';
  #itemLine = 1;
  #line = 1;
  #before = '';

  /** @param path The property path of the array. It is matched by its depth and its last name. */
  constructor(path: string[], onItem: (text: string, line: number) => void) {
    this.#depth = path.length + 1;
    this.#name = path.length === 0 ? /^/ : new RegExp(`"${path.at(-1)}"\\s*:\\s*$`);
    this.#onItem = onItem;
  }

  push({ lines, first }: LineBlock): void {
    for (let offset = 0; offset < lines.length; offset++) {
      this.#line = first + offset;
      this.#scan(lines[offset]);
    }
  }

  end(): void {
    if (this.#open > 0) throw this.#createError('unexpected end of JSON. The file is truncated.');
    if (this.#state === 'before') throw this.#createError('the JSON has no log.entries array.');
  }

  #scan(text: string): void {
    if (this.#state === 'after' && this.#open === 0) this.#rejectTrailingText(text);
    let from = 0;
    let offset = this.#isEscaped ? 1 : 0;
    while (offset < text.length) {
      const pattern = this.#inString ? STRING_END : STRUCTURE;
      pattern.lastIndex = offset;
      if (!pattern.test(text)) break;
      offset = pattern.lastIndex;
      const char = text[offset - 1];
      if (char === '\\') offset++;
      else if (char === '"') this.#inString = !this.#inString;
      else if (char === '[' || char === '{') {
        if (++this.#open !== this.#depth || this.#state !== 'before' || char === '{') continue;
        if (
          !this.#name.test(this.#before + text.slice(Math.max(0, offset - 1 - LOOKBEHIND_LENGTH), offset - 1))
        )
          continue;
        this.#state = 'inside';
        from = offset;
      } else {
        if (this.#state === 'inside' && this.#open === this.#depth) {
          this.#extend(text.slice(from, offset - 1));
          if (this.#item.trim() !== '') this.#onItem(this.#item, this.#itemLine);
          this.#item = '';
          from = offset;
          if (char !== ',') this.#state = 'after';
        }
        if (char !== ',' && --this.#open === 0) this.#rejectTrailingText(text.slice(offset));
      }
    }
    this.#isEscaped = offset > text.length;
    if (this.#state === 'inside') this.#extend(text.slice(from));
    else this.#before = (this.#before + text.slice(-LOOKBEHIND_LENGTH)).slice(-LOOKBEHIND_LENGTH);
  }

  #extend(text: string): void {
    if (this.#item === '') this.#itemLine = this.#line;
    this.#item += text;
    if (this.#item.length <= LIMITS.itemLength) return;
    throw this.#createError(`this item exceeds the limit of ${formatInteger(LIMITS.itemLength)} characters.`);
  }

  #rejectTrailingText(text: string): void {
    if (text.trim() !== '')
      throw this.#createError(`${formatExcerpt(text.trim())} follows the end of the JSON.`);
  }

  #createError(cause: string): TraceFileError {
    return new TraceFileError(cause, { line: this.#line });
  }
}
