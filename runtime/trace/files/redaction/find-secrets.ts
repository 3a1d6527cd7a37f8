// Finds credentials in a preview or in free text. One tokenizer serves previews, JSON, queries and headers, since
// all of them write a name, a separator and a value. A string literal or a percent-encoded run is decoded and
// scanned in the same way, so JSON in a string and a URL in a query parameter need no rules of their own.

import {
  classifyName,
  getFieldSensitivity,
  isSecretString,
  maxSensitivity,
  minSensitivity,
  Sensitivity,
} from './credential-names.js';
import { findPatternSpans, type SecretSpan } from './credential-patterns.js';
import { findTailSecret } from './find-tail-secret.js';

/** A text past either limit is masked as a whole, which bounds the scanning time. A preview is much shorter. */
const MAX_TEXT_LENGTH = 4096;
const MAX_DECODING_DEPTH = 6;

const CONTENT = String.raw`(?:[^"\\]|\\.)*`;
/**
 * A string literal, with the forms that a truncated one has: `"head`, `"head"…` and `"head"…"tail" (900 characters)`.
 * A quote that a letter follows closes nothing, which resynchronizes the tokenizer after an unpaired quote.
 */
const LITERAL = String.raw`(?<!\\)"(?<head>${CONTENT})(?:"(?!\w)|\\?$)(?:…(?:"(?<tail>${CONTENT})"?)?)?(?: \([\d,]+ characters\))?`;
const TOKEN = new RegExp(String.raw`${LITERAL}|(?<word>[\w$.-]+)(?:\(\d+\))?|[[\]{}]`, 'gs');

/** After a name: `: `, `=`, ` => `, the `", value: ` of a name-value record, or the `>` of an XML tag. */
const SEPARATOR = /(?:\\*["'])?\]?(?: ?(?:=>|[:=]) *|, ?"?value"?: ?|>)/y;
/** The rest of a `["name", "value"]` pair. */
const PAIR_VALUE = new RegExp(`, ?(?="${CONTENT}"(?:…|\\]))`, 'ys');
const LIST_SEPARATOR = /, ?(?=")/y;
/** What precedes the bracket of `[`, `Map(2) {` or `Config {`. */
const CONTAINER = /(?:(?<type>[A-Z][\w$]*)(?:\(\d+\))? )?(?=[[{])/y;
const NOT_DATA =
  /(?:true|false|null|undefined|NaN|empty|Promise)(?=$|[\s,;&}\])])|ƒ |class |\([gs]etter\)|[A-Z]\w*\(|\[Circular\]|…/y;
const NUMBER = /^-?\d[\d.]*(?:e[+-]?\d+)?n?$/;

/** Unquoted values, by context. The first capture group is the value. */
const QUOTED_VALUE = /'([^']*)|\\+"((?:[^"\\]|\\+[^"\\])*)/dy;
const PARAMETER_VALUE = /([^\s&"<…]+?)(?=[,;)}\]]{0,8}(?:[\s&"<…]|$)|;[\w ]{1,40}=)/dy;
const NUMBER_VALUE = /(-?\d[\d.]*n?)(?=$|[\s,}\]])/dy;
const HEADER_VALUE = /([^\r\n"…]+)/dy;

const JSON_ESCAPE = /\\(?:u[\da-fA-F]{4}|["\\/bfnrt])/g;
const PERCENT_ESCAPE = /%[0-7][\da-fA-F]/g;
const ENCODED_SEPARATOR = /%(?:3[ADad]|5[Dd]|20|40)/;

/** A name whose value is the next list item or argument, as in Node's `rawHeaders` or `setHeader(name, value)`. */
export function isHeaderName(name: string): boolean {
  return /^(?:[\w-]+-\w+|authorization|cookie)$/i.test(name);
}

/**
 * Returns the ranges of `text` that hold credentials. They are unordered and may overlap.
 *
 * @param sensitivity Of the name that the whole text is the value of, such as a parameter's.
 */
export function findSecrets(text: string, sensitivity: Sensitivity, depth = 0): SecretSpan[] {
  if (text.length > MAX_TEXT_LENGTH || depth > MAX_DECODING_DEPTH)
    return [{ start: 0, end: text.length, isLocal: true }];
  const spans = findPatternSpans(text).concat(new SecretScanner(text, sensitivity, depth).scan());
  if (!ENCODED_SEPARATOR.test(text)) return spans;
  for (const { 0: run, index } of text.matchAll(/[^\s"&]+/g)) {
    if (!ENCODED_SEPARATOR.test(run)) continue;
    const decoded = decodeEscapes(run, PERCENT_ESCAPE, decodeURIComponent);
    for (const span of findSecrets(decoded.text, Sensitivity.NONE, depth + 1))
      spans.push(toSourceSpan(span, decoded, index));
  }
  return spans;
}

interface DecodedText {
  text: string;
  /** For each offset in `text`, the offset in the source. Undefined if the source has no escapes. */
  sourceOffsets: number[] | undefined;
}

/** @param decode Returns the one character that a match of `pattern` stands for. */
function decodeEscapes(source: string, pattern: RegExp, decode: (match: string) => string): DecodedText {
  const sourceOffsets: number[] = [];
  let offset = 0;
  const text = source.replace(pattern, (match, index: number) => {
    while (offset <= index) sourceOffsets.push(offset++);
    offset = index + match.length;
    return decode(match);
  });
  if (offset === 0) return { text, sourceOffsets: undefined };
  while (offset <= source.length) sourceOffsets.push(offset++);
  return { text, sourceOffsets };
}

function toSourceSpan(span: SecretSpan, { sourceOffsets }: DecodedText, base: number): SecretSpan {
  const [start, end] = [span.start, span.end].map((offset) => base + (sourceOffsets?.[offset] ?? offset));
  return { ...span, start, end };
}

function decodeLiteral(content: string): DecodedText {
  return decodeEscapes(content, JSON_ESCAPE, (match) => JSON.parse(`"${match}"`));
}

class SecretScanner {
  readonly #text: string;
  readonly #depth: number;
  readonly #spans: SecretSpan[] = [];
  /** For each open bracket, the sensitivity of its members. */
  readonly #containers: Sensitivity[];
  /** The sensitivity that a name gives to the next token. */
  #pending: Sensitivity = Sensitivity.NONE;
  #offset = 0;

  constructor(text: string, sensitivity: Sensitivity, depth: number) {
    this.#text = text;
    this.#containers = [sensitivity];
    this.#depth = depth;
  }

  scan(): SecretSpan[] {
    for (let token = this.#consume(TOKEN); token; token = this.#consume(TOKEN)) {
      const sensitivity = maxSensitivity(this.#pending, this.#containers.at(-1) as Sensitivity);
      this.#pending = Sensitivity.NONE;
      const { head, tail, word } = token.groups as Record<string, string | undefined>;
      if (head !== undefined) this.#scanLiteral(token.index, head, tail, sensitivity);
      else if (word !== undefined) this.#scanWord(token.index, word, sensitivity);
      else if (token[0] === '[') this.#containers.push(sensitivity);
      else if (token[0] === '{') this.#containers.push(getFieldSensitivity(sensitivity));
      else if (this.#containers.length > 1) this.#containers.pop();
    }
    return this.#spans;
  }

  #peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#offset;
    return pattern.exec(this.#text);
  }

  #consume(pattern: RegExp): RegExpExecArray | null {
    const match = this.#peek(pattern);
    if (match) this.#offset = match.index + match[0].length;
    return match;
  }

  #scanLiteral(quoteIndex: number, head: string, tail: string | undefined, sensitivity: Sensitivity): void {
    const headStart = quoteIndex + 1;
    const tailStart = headStart + head.length + '"…"'.length;
    const isName = this.#text[this.#offset] !== '"' && this.#peek(SEPARATOR) !== null;
    if (!isName && isSecretString(head, sensitivity)) {
      // A lowercase word under a name such as `token` may be a parser's keyword.
      const isLocal = sensitivity < Sensitivity.ALL && /^\p{L}\p{Ll}*$/u.test(head);
      this.#spans.push({ start: headStart, end: headStart + head.length, isLocal });
      if (tail) this.#spans.push({ start: tailStart, end: tailStart + tail.length, isLocal });
    }
    this.#scanLiteralContent(headStart, head, tailStart, tail);

    if (isName) this.#scanNamedValue(head, quoteIndex);
    else if (this.#text[quoteIndex - 1] === '[' && this.#consume(PAIR_VALUE))
      this.#pending = classifyName(head);
    else if (isHeaderName(head) && this.#consume(LIST_SEPARATOR)) this.#pending = classifyName(head);
  }

  #scanLiteralContent(headStart: number, head: string, tailStart: number, tail: string | undefined): void {
    const decodedHead = decodeLiteral(head);
    const headSpans = findSecrets(decodedHead.text, Sensitivity.NONE, this.#depth + 1);
    for (const span of headSpans) this.#spans.push(toSourceSpan(span, decodedHead, headStart));
    if (tail === undefined) return;
    const decodedTail = decodeLiteral(tail);
    const openSecret = headSpans.find(({ end }) => end === decodedHead.text.length);
    const tailSpans = findSecrets(decodedTail.text, Sensitivity.NONE, this.#depth + 1);
    for (const span of [...tailSpans, findTailSecret(decodedHead.text, decodedTail.text, openSecret)])
      if (span) this.#spans.push(toSourceSpan(span, decodedTail, tailStart));
  }

  #scanWord(start: number, word: string, sensitivity: Sensitivity): void {
    if (this.#peek(SEPARATOR)) {
      this.#scanNamedValue(word, start);
    } else if (sensitivity === Sensitivity.ALL && NUMBER.test(word)) {
      this.#spans.push({ start, end: start + word.length });
    } else if (this.#text[this.#offset] === ' ' || this.#text[this.#offset] === '/') {
      // `--password hunter2`; and with less certainty `invalid token 7f3a…` or `/reset-password/7f3a…`.
      const limit = word.startsWith('--') ? Sensitivity.ALL : Sensitivity.RANDOM_STRINGS;
      const named = minSensitivity(classifyName(word), limit);
      if (named === Sensitivity.NONE) return;
      if (this.#text[++this.#offset] === '"') this.#pending = named;
      else this.#scanUnquotedValue(PARAMETER_VALUE, named);
    }
  }

  /** Reads the separator after `name`, and the value unless it is a literal or a container. */
  #scanNamedValue(name: string, nameStart: number): void {
    const [separator] = this.#consume(SEPARATOR) as RegExpExecArray;
    const prefix = this.#text.slice(Math.max(0, nameStart - 11), nameStart);
    const isHost = separator === ':' && /(?:\/\/|@)$/.test(prefix);
    if (isHost || /expected $/i.test(prefix) || (separator === '>' && !prefix.endsWith('<'))) return;
    const isParameter = /^\]?=$/.test(separator);
    const sensitivity = classifyName(name, isParameter);
    if (sensitivity === Sensitivity.NONE) return;

    if (this.#text[this.#offset] === '"') {
      this.#pending = sensitivity;
    } else if (isParameter) {
      if (!this.#peek(/(?:true|false|null|undefined)(?![^\s&;,])/y))
        this.#scanUnquotedValue(PARAMETER_VALUE, sensitivity);
    } else if (this.#peek(CONTAINER)) {
      const type = this.#consume(CONTAINER)?.groups?.type ?? '';
      this.#pending = /^(?:Buffer|Uint8Array|String)$/.test(type) ? Sensitivity.ALL : sensitivity;
    } else if (this.#peek(NUMBER_VALUE)) {
      if (sensitivity === Sensitivity.ALL) this.#scanUnquotedValue(NUMBER_VALUE, sensitivity);
    } else if (!this.#peek(NOT_DATA)) {
      const isHeader =
        /(?:authorization|cookie)$/i.test(name) || (this.#depth > 0 && /^: +$/.test(separator));
      this.#scanUnquotedValue(isHeader ? HEADER_VALUE : PARAMETER_VALUE, sensitivity);
    }
  }

  #scanUnquotedValue(pattern: RegExp, sensitivity: Sensitivity): void {
    const match = this.#peek(QUOTED_VALUE) ?? this.#peek(pattern);
    const [start, end] = match?.indices?.[1] ?? match?.indices?.[2] ?? [0, 0];
    const value = this.#text.slice(start, end);
    const isSmallNumber = sensitivity < Sensitivity.ALL && /^\d{1,3}$/.test(value);
    if (isSmallNumber || !isSecretString(value, sensitivity)) return;
    this.#spans.push({ start, end, isLocal: /^\p{L}\p{Ll}*$/u.test(value) && pattern !== PARAMETER_VALUE });
    this.#offset = end;
  }
}
