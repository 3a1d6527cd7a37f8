// What V8 allocates for each kind of value. Other engines are within the same order of magnitude.

/** Chrome compresses its pointers to four bytes, in pages and workers. Node does not, nor do other browsers. */
export function getPointerSize(): number {
  const userAgent = globalThis.navigator?.userAgent ?? '';
  return userAgent.includes('Chrome/') || userAgent.includes('Chromium/') ? 4 : 8;
}

/** An object with more properties uses a hash table. */
const MAX_FAST_PROPERTIES = 127;

const nextPowerOfTwo = (least: number): number => 2 ** Math.ceil(Math.log2(Math.max(least, 4)));

/** Only this many evenly spaced characters are checked, so that one huge string cannot overrun a time slice. */
const MAX_SAMPLED_CHARACTERS = 65_536;

function isLatin1(text: string): boolean {
  const stride = Math.ceil(text.length / MAX_SAMPLED_CHARACTERS);
  for (let index = 0; index < text.length; index += stride) if (text.charCodeAt(index) > 0xff) return false;
  return true;
}

export class HeapSizes {
  readonly wordSize: number;

  constructor(wordSize: number) {
    this.wordSize = wordSize;
  }

  /** Whether `value` is a small integer, which V8 stores in the pointer. */
  isInline(value: number): boolean {
    return (value | 0) === value && (this.wordSize === 8 || Math.abs(value) < 2 ** 30);
  }

  get boxedNumber(): number {
    return this.wordSize + 8;
  }

  estimateString(text: string): number {
    const width = isLatin1(text) ? 1 : 2;
    return Math.ceil((this.wordSize + 8 + text.length * width) / this.wordSize) * this.wordSize;
  }

  estimateBigInt(value: bigint): number {
    return this.wordSize * 2 + Math.ceil(value.toString(16).length / 16) * 8;
  }

  isTable(properties: number): boolean {
    return properties > MAX_FAST_PROPERTIES;
  }

  estimateObject(properties: number): number {
    // An empty object has four in-object property slots.
    const slots = this.isTable(properties) ? nextPowerOfTwo(properties * 1.5) * 3 : properties || 4;
    return (3 + slots) * this.wordSize;
  }

  /** An array of only numbers, not all of them small integers, stores them unboxed. */
  estimateArray(length: number, unboxed = false): number {
    return 4 * this.wordSize + (length && 2 * this.wordSize + length * (unboxed ? 8 : this.wordSize));
  }

  estimateCollection(size: number, wordsPerEntry: number): number {
    return (9 + nextPowerOfTwo(size) * (wordsPerEntry + 1.5)) * this.wordSize;
  }

  /** The size of a view, a Date, a function, or a buffer without its bytes. */
  get builtIn(): number {
    return 32 + 8 * this.wordSize;
  }
}
