import { preserveRegExpStatics } from '../protocol/regexp-statics.js';

/** Matches comments, strings and template literals. */
const NOT_CODE = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\.)*`/g;
const TEMPLATE_EXPRESSION = /\$\{[^}]*\}/g;

/** A longer function is not searched. */
export const MAX_SOURCE_LENGTH = 20_000;

/** Removes comments and string contents from `source`, and keeps the expressions of template literals. */
export function stripTextFromSource(source: string): string {
  return preserveRegExpStatics(() =>
    source.replace(NOT_CODE, (text) =>
      text[0] === '`' ? ` ${text.match(TEMPLATE_EXPRESSION) ?? ''} ` : ' ',
    ),
  );
}
