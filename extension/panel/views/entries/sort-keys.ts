import type { Preview } from '../../../../runtime/protocol/index.js';
import { NaturalOrder } from './natural-order.js';

/** A preview, the labels of an argument list, or undefined for an unknown value. */
export type SortKey = Preview | string[] | undefined;

const [ABSENT, NUMBER, TEXT, UNKNOWN] = [0, 1, 2, 3];
/** Each compared argument takes arrays of its own, so any further arguments are compared as one string. */
const MAX_COMPARED_PARTS = 6;

const NUMBER_PREVIEW = /^-?(\d+(\.\d+)?(e[+-]\d+)?|Infinity)$/;
/** Matches `12n`, `12…34n (1,000 digits)` and `…n (over 5,000 digits)`. */
const BIGINT_PREVIEW = /^(-?)(\d{0,999})(?:…(\d{0,12}))?n(?: \((?:over )?(\d,\d{3}|\d{1,3}) digits\))?$/;

/** Returns the value of a numeric preview. The digits that a long BigInt's preview omits count as zeros. */
function parseNumeric(preview: string): number | bigint | undefined {
  if (NUMBER_PREVIEW.test(preview)) return Number(preview);
  const [, sign, leading, trailing = '', digitCount] = BIGINT_PREVIEW.exec(preview) ?? [];
  if (!leading && !digitCount) return undefined;
  const exponent = digitCount ? Math.max(0, Number(digitCount.replace(',', '')) - leading.length) : 0;
  const magnitude = BigInt(leading || 1) * 10n ** BigInt(exponent) + BigInt(trailing);
  return sign ? -magnitude : magnitude;
}

/**
 * Sort keys indexed by slot. Numbers and BigInts compare by value and precede text. Argument lists compare
 * argument by argument. Unknown values are last in both directions.
 */
export class SortKeys {
  readonly #types: Uint8Array;
  readonly #numbers: Float64Array;
  readonly #descending: boolean;
  /** The BigInts that `#numbers` cannot represent exactly. */
  readonly #bigInts = new Map<number, bigint>();
  #texts: NaturalOrder | undefined;
  /** The keys of the next argument. */
  #next: SortKeys | undefined;

  constructor(slotCount: number, descending: boolean) {
    this.#types = new Uint8Array(slotCount);
    this.#numbers = new Float64Array(slotCount);
    this.#descending = descending;
  }

  add(slot: number, key: SortKey): void {
    if (key === undefined) this.#types[slot] = UNKNOWN;
    else if (typeof key === 'object') this.#addParts(slot, key, 0);
    else this.#addPreview(slot, key);
  }

  compare(a: number, b: number): number {
    const typeA = this.#types[a];
    const typeB = this.#types[b];
    if (typeA === UNKNOWN || typeB === UNKNOWN) return typeA - typeB;
    const order = typeA - typeB || (typeA === TEXT ? this.#texts?.compare(a, b) : this.#compareNumbers(a, b));
    if (!order) return this.#next?.compare(a, b) ?? 0;
    return this.#descending ? -order : order;
  }

  #compareNumbers(a: number, b: number): number {
    const [numberA, numberB] = [this.#numbers[a], this.#numbers[b]];
    if (numberA !== numberB) return numberA - numberB;
    if (Number.isSafeInteger(numberA)) return 0;
    const [exactA, exactB] = [this.#bigInts.get(a) ?? numberA, this.#bigInts.get(b) ?? numberB];
    return Number(exactA > exactB) - Number(exactA < exactB);
  }

  #addParts(slot: number, parts: string[], index: number): void {
    if (parts.length === 0) this.#types[slot] = ABSENT;
    else this.#addPreview(slot, index < MAX_COMPARED_PARTS ? parts[index] : parts.slice(index).join(', '));
    if (index + 1 >= parts.length || index === MAX_COMPARED_PARTS) return;
    this.#next ??= new SortKeys(this.#types.length, this.#descending);
    this.#next.#addParts(slot, parts, index + 1);
  }

  #addPreview(slot: number, preview: Preview): void {
    const value = typeof preview === 'number' ? preview : parseNumeric(preview);
    if (value === undefined || Number.isNaN(value)) {
      this.#types[slot] = TEXT;
      this.#texts ??= new NaturalOrder(this.#types.length);
      this.#texts.add(slot, String(preview));
      return;
    }
    this.#types[slot] = NUMBER;
    this.#numbers[slot] = Number(value);
    if (typeof value === 'bigint' && !Number.isSafeInteger(this.#numbers[slot]))
      this.#bigInts.set(slot, value);
  }
}
