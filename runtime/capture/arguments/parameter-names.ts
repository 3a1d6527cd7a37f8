import { preserveRegExpStatics } from '../../protocol/regexp-statics.js';

/** The number of source characters that are searched for the parameter list. */
const MAX_HEADER_LENGTH = 2000;
const NAME = /^[\p{ID_Start}_$][\p{ID_Continue}$]*/u;
const BARE_ARROW = /^(?:async\s+)?([\p{ID_Start}_$][\p{ID_Continue}$]*)\s*=>/u;
const COMMENT_OR_STRING = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;

/**
 * Parses the parameter names from the source of `fn`, up to a rest parameter. A destructuring pattern has the name ''.
 * Returns undefined if there are none or the source is ambiguous.
 */
export function getParameterNames(fn: (...args: never[]) => unknown): string[] | undefined {
  return preserveRegExpStatics(() => parseParameterNames(Function.prototype.toString.call(fn)));
}

function parseParameterNames(source: string): string[] | undefined {
  const head = source.slice(0, MAX_HEADER_LENGTH).replace(COMMENT_OR_STRING, ' ');
  const bare = BARE_ARROW.exec(head);
  if (bare) return [bare[1]];
  const open = head.indexOf('(');
  if (open < 0 || /^class\b|\[/.test(head.slice(0, open))) return undefined;
  const names: string[] = [];
  let [depth, start] = [0, open + 1];
  for (let index = start; index < head.length; index++) {
    const char = head[index];
    // A template literal or regular expression in a default value can contain unbalanced brackets.
    if (char === '`' || char === '/') return undefined;
    if ('([{'.includes(char)) depth++;
    else if (depth > 0) depth -= Number(')]}'.includes(char));
    else if (char === ',' || char === ')') {
      const text = head.slice(start, index).trim();
      if (text !== '' && !text.startsWith('...')) names.push(NAME.exec(text)?.[0] ?? '');
      if (char === ')') return names.some((name) => name !== '') ? names : undefined;
      start = index + 1;
    }
  }
  return undefined;
}
