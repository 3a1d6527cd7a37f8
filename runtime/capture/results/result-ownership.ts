import { preserveRegExpStatics } from '../../protocol/regexp-statics.js';
import { MAX_SOURCE_LENGTH, stripTextFromSource } from '../function-source.js';

const SELECTS_OBJECT = /\.find(Last)?\(/;
const CREATES_OBJECT = /(return|=>)[^;]{0,40}?\(?\{\s*([\w$]+\s*[:,]|\.\.\.)/;
const CREATES_NESTED_OBJECTS = /=>\s*\(\{|[:[]\s*\{|\.push\(\{|JSON\.parse\(|\.json\(|structuredClone\(/;

/**
 * Returns how many levels of plain objects in the results of `fn` it seems to create itself: 0, 1 or 2. Any other
 * object existed before the call, as an item that `filter` selects does, and its owner is free to change it.
 */
export function getOwnedDepth(fn: object | undefined): number {
  const source = fn ? Function.prototype.toString.call(fn) : '';
  if (source.length > MAX_SOURCE_LENGTH) return 1;
  return preserveRegExpStatics(() => {
    // An arrow function's own `=> ({` creates the outer level only.
    const code = stripTextFromSource(source);
    const arrowEnd = /^(async\s*)?(\([^()]*\)|[\w$]+)\s*=>/.exec(code)?.[0].length ?? 0;
    if (CREATES_NESTED_OBJECTS.test(code.slice(arrowEnd))) return 2;
    return SELECTS_OBJECT.test(code) && !CREATES_OBJECT.test(code) ? 0 : 1;
  });
}
