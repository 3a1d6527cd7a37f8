// JSON5 plus `12n`, `undefined` and JavaScript's other number forms. Nothing here evaluates anything.

import { preserveRegExpStatics } from './regexp-statics.js';

export const MAX_LITERAL_LENGTH = 200_000;
export const MAX_LITERAL_DEPTH = 100;

export class LiteralError extends SyntaxError {
  /** @param position The offset of the error in `text`. */
  constructor(
    message: string,
    text: string,
    readonly position: number,
  ) {
    const lines = text.slice(0, position).split('\n');
    const column = lines[lines.length - 1].length + 1;
    super(`${message} (${text.includes('\n') ? `line ${lines.length}, ` : ''}column ${column})`);
  }
}

const WHITESPACE_OR_COMMENT = /\s+|\/\/.*|\/\*[\s\S]*?\*\//y;
const IDENTIFIER =
  /(?:[\p{ID_Start}$_]|\\u[\da-fA-F]{4})(?:[\p{ID_Continue}$\u200c\u200d]|\\u[\da-fA-F]{4})*/uy;
/** Matches every character that could belong to a number, so that `12abc` is one invalid token and not two. */
const NUMBER_LIKE = /0[xX][\w.]*|(?:[eE][+-]|[\w.])+/y;
const INTEGER = /^(?:0|[1-9]\d*|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i;
const DECIMAL = /^(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const MISPLACED_SEPARATOR = /(?<!\d)_|_(?!\d)|^0_/;
const MISPLACED_HEX_SEPARATOR = /(?<![\da-f])_|_(?![\da-f])/i;
const CODE_ESCAPE = /x[\da-fA-F]{2}|u[\da-fA-F]{4}|u\{[\da-fA-F]{1,6}\}/y;
const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/y;

const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v', 0: '\0' };
const KEYWORD_VALUES = new Map<string, unknown>([
  ['true', true],
  ['false', false],
  ['null', null],
  ['undefined', undefined],
  ['NaN', Number.NaN],
  ['Infinity', Infinity],
]);

class Parser {
  readonly #text: string;
  #offset = 0;

  constructor(text: string) {
    this.#text = text;
    if (text.length > MAX_LITERAL_LENGTH) {
      this.#throwError(`The text is longer than ${MAX_LITERAL_LENGTH.toLocaleString('en-US')} characters`);
    }
  }

  parseComplete(): unknown {
    const value = this.#parseValue(0);
    if (this.#peek() !== '') this.#throwExpected('the end of the value');
    return value;
  }

  /** Values up to `close`, which is empty for the end of the text. */
  parseItems(close: string, depth: number): unknown[] {
    const items: unknown[] = [];
    this.#parseSequence(close, () => items.push(this.#parseValue(depth)));
    return items;
  }

  #parseSequence(close: string, parseItem: () => void): void {
    while (this.#peek() !== close) {
      parseItem();
      if (this.#peek() === ',') this.#offset++;
      else if (this.#peek() !== close) this.#throwExpected(close ? `"," or "${close}"` : '","');
    }
    this.#offset++;
  }

  #parseValue(depth: number): unknown {
    const first = this.#peek();
    if (first === '[' || first === '{') {
      if (depth >= MAX_LITERAL_DEPTH)
        this.#throwError(`The value is nested more than ${MAX_LITERAL_DEPTH} deep`);
      this.#offset++;
      return first === '[' ? this.parseItems(']', depth + 1) : this.#parseObject(depth + 1);
    }
    if (first === '"' || first === "'") return this.#parseString();
    if (/[\d.+-]/.test(first)) return this.#parseNumber();
    const start = this.#offset;
    const identifier = this.#match(IDENTIFIER) ?? this.#throwExpected('a value');
    if (KEYWORD_VALUES.has(identifier)) return KEYWORD_VALUES.get(identifier);
    return this.#throwError(
      `${quoteExcerpt(identifier)} is not a literal. Put text in quotes; code is never run`,
      start,
    );
  }

  #parseObject(depth: number): object {
    const object = {};
    this.#parseSequence('}', () => {
      const name = this.#parsePropertyName();
      if (this.#peek() !== ':') this.#throwExpected('":"');
      this.#offset++;
      // Assigning to `__proto__` would set the prototype.
      const value = this.#parseValue(depth);
      Object.defineProperty(object, name, { value, writable: true, enumerable: true, configurable: true });
    });
    return object;
  }

  #parsePropertyName(): string {
    const first = this.#peek();
    if (first === '"' || first === "'") return this.#parseString();
    if (/\d/.test(first)) return String(this.#parseNumber());
    const name = this.#match(IDENTIFIER) ?? this.#throwExpected('a property name or "}"');
    return name.replace(/\\u(.{4})/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  }

  #parseNumber(): number | bigint {
    const start = this.#offset;
    const sign = this.#match(/[+-]/y);
    const token = this.#match(NUMBER_LIKE) ?? this.#throwExpected('a number');
    const text = token.replaceAll('_', '');
    if (!(/^0x/i.test(token) ? MISPLACED_HEX_SEPARATOR : MISPLACED_SEPARATOR).test(token)) {
      if (text.endsWith('n') && INTEGER.test(text.slice(0, -1)) && sign !== '+') {
        return BigInt(text.slice(0, -1)) * (sign ? -1n : 1n);
      }
      if (INTEGER.test(text) || DECIMAL.test(text) || text === 'Infinity' || text === 'NaN') {
        return sign === '-' ? -Number(text) : Number(text);
      }
    }
    return this.#throwError(`${quoteExcerpt(this.#text.slice(start, this.#offset))} is not a number`, start);
  }

  #parseString(): string {
    const start = this.#offset++;
    let value = '';
    for (;;) {
      const next = this.#text.charAt(this.#offset++);
      if (next === this.#text[start]) return value;
      if (next === '' || next === '\n' || next === '\r')
        this.#throwError('This string has no closing quote', start);
      value += next === '\\' ? this.#parseEscape() : next;
    }
  }

  #parseEscape(): string {
    const start = this.#offset - 1;
    if (this.#match(LINE_BREAK)) return '';
    const hex = this.#match(CODE_ESCAPE)?.replace(/[xu{}]/g, '');
    const code = hex === undefined ? undefined : Number.parseInt(hex, 16);
    if (code !== undefined && code <= 0x10ffff) return String.fromCodePoint(code);
    if (code !== undefined || this.#match(/[xu1-9]|0\d/y))
      this.#throwError('This escape is not valid', start);
    const character = this.#text.charAt(this.#offset++);
    return ESCAPES[character] ?? character;
  }

  /** Returns the next character after whitespace and comments, or '' at the end. */
  #peek(): string {
    while (this.#match(WHITESPACE_OR_COMMENT));
    if (this.#text.startsWith('/*', this.#offset)) this.#throwError('This comment has no end');
    return this.#text.charAt(this.#offset);
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#offset;
    const found = pattern.exec(this.#text)?.[0];
    this.#offset += found?.length ?? 0;
    return found;
  }

  #throwExpected(expected: string): never {
    const code = this.#text.codePointAt(this.#offset);
    const found = code === undefined ? 'the text ends' : `found ${quoteExcerpt(String.fromCodePoint(code))}`;
    return this.#throwError(`Expected ${expected}, but ${found}`);
  }

  #throwError(message: string, position: number = this.#offset): never {
    throw new LiteralError(message, this.#text, position);
  }
}

function quoteExcerpt(text: string): string {
  return JSON.stringify(text.length > 30 ? `${text.slice(0, 30)}…` : text);
}

/** Parses `text` as one literal. Throws a LiteralError. */
export function parseLiteral(text: string): unknown {
  return preserveRegExpStatics(() => new Parser(text).parseComplete());
}

/** Parses comma-separated literals, as in a call. Blank `text` has none. Throws a LiteralError. */
export function parseArguments(text: string): unknown[] {
  return preserveRegExpStatics(() => new Parser(text).parseItems('', 0));
}
