import type { Span } from '../../../../runtime/analysis/formatting/index.js';

export type TokenKind = 'string' | 'number' | 'keyword' | 'muted' | 'property' | 'plain';

export interface Token {
  kind: TokenKind;
  text: string;
  /** For a `…` token: the elided text. */
  omitted?: string;
}

/** In the order of the pattern's groups. */
const KINDS: TokenKind[] = ['string', 'property', 'number', 'keyword', 'muted'];
const PATTERN =
  /("(?:[^"\\]|\\.)*"?)|([\p{L}_$][\p{L}\d_$]*(?=: ))|(-?\b(?:\d+(?:\.\d+)?(?:e[+-]?\d+)?n?|Infinity|NaN)\b)|\b(true|false)\b|(\b(?:null|undefined)\b|…)/gu;

/** Splits a preview for colouring. Joined, the tokens are the text. */
export function tokenizePreview(text: string): Token[] {
  const tokens: Token[] = [];
  let offset = 0;
  PATTERN.lastIndex = 0;
  for (let match = PATTERN.exec(text); match !== null; match = PATTERN.exec(text)) {
    if (match.index > offset) tokens.push({ kind: 'plain', text: text.slice(offset, match.index) });
    tokens.push({ kind: KINDS[match.indexOf(match[0], 1) - 1], text: match[0] });
    offset = PATTERN.lastIndex;
  }
  if (offset < text.length) tokens.push({ kind: 'plain', text: text.slice(offset) });
  return tokens;
}

/** Returns the parts of `tokens` within `spans`, with a `…` token for each omitted range. */
export function sliceTokens(tokens: Token[], spans: Span[]): Token[] {
  const result: Token[] = [];
  const fullText = tokens.map(({ text }) => text).join('');
  const createEllipsis = (from: number, to?: number): Token => ({
    kind: 'muted',
    text: '…',
    omitted: fullText.slice(from, to),
  });
  let end = 0;
  for (const [from, to] of spans) {
    if (from > 0) result.push(createEllipsis(end, from));
    end = to;
    let length = 0;
    for (const { kind, text } of tokens) {
      const part = text.slice(Math.max(from - length, 0), Math.max(to - length, 0));
      if (part !== '') result.push({ kind, text: part });
      length += text.length;
    }
  }
  return end === fullText.length ? result : [...result, createEllipsis(end)];
}
