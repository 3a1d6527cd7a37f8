// These run during the application's calls, so they use no regular expression: see protocol/regexp-statics.ts.

/** Returns the first `maxLength` characters, without splitting a surrogate pair. */
function getPrefix(text: string, maxLength: number): string {
  const last = text.charCodeAt(maxLength - 1);
  return text.slice(0, last >= 0xd800 && last < 0xdc00 ? maxLength - 1 : maxLength);
}

/** Formats a non-negative integer with thousands separators, independent of the locale. */
export function formatCount(count: number): string {
  let text = String(count);
  if (!isDigits(text)) return text;
  for (let index = text.length - 3; index > 0; index -= 3)
    text = `${text.slice(0, index)},${text.slice(index)}`;
  return text;
}

/** Quotes `text`, with `…` appended if it is truncated. The result is a copy: a slice would retain all of `text`. */
export function quoteText(text: string, maxLength: number): string {
  return text.length <= maxLength ? JSON.stringify(text) : `${JSON.stringify(getPrefix(text, maxLength))}…`;
}

/** Like `quoted`, but truncates the middle: `"start"…"end"`. */
export function quoteTextEnds(text: string, maxLength: number): string {
  if (text.length <= maxLength) return JSON.stringify(text);
  const half = Math.floor(maxLength / 2);
  const isInPair = (text.charCodeAt(text.length - half) & 0xfc00) === 0xdc00;
  return `${quoteText(text, half)}${JSON.stringify(text.slice(Number(isInPair) - half))}`;
}

/** Returns a copy of `text` with each run of control characters as one space, and `…` appended if it is truncated. */
export function truncateText(text: string, maxLength: number): string {
  let result = '';
  let followsControl = false;
  for (const character of text.length <= maxLength ? text : `${getPrefix(text, maxLength)}…`) {
    const isControl = character < ' ' || (character >= '\x7f' && character <= '\x9f');
    if (!isControl) result += character;
    else if (!followsControl) result += ' ';
    followsControl = isControl;
  }
  return result;
}

const isDigit = (code: number): boolean => code >= 0x30 && code <= 0x39;

/** Whether `text` consists of one or more ASCII digits. */
export function isDigits(text: string): boolean {
  for (let index = 0; index < text.length; index++) if (!isDigit(text.charCodeAt(index))) return false;
  return text !== '';
}

/** Whether `text` is an identifier of ASCII characters. */
export function isIdentifier(text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    const isLetter = (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a;
    if (!isLetter && code !== 0x24 && code !== 0x5f && !(index > 0 && isDigit(code))) return false;
  }
  return text !== '';
}
