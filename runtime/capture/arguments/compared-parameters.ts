import { preserveRegExpStatics } from '../../protocol/regexp-statics.js';
import { MAX_SOURCE_LENGTH, stripTextFromSource } from '../function-source.js';

const COMPARISON = '(?:[<>]=?|[!=]==?)';

/** Returns the indexes of the `parameters` that the source of `fn` compares, tests or uses as an index. */
export function findComparedParameters(fn: object, parameters: string[]): number[] {
  const source = Function.prototype.toString.call(fn);
  if (source.length > MAX_SOURCE_LENGTH) return [];
  const code = stripTextFromSource(source);
  return preserveRegExpStatics(() =>
    parameters.flatMap((parameter, index) => {
      const name = String.raw`(?<![\w$.])${RegExp.escape(parameter)}(?![\w$])`;
      const uses = [
        String.raw`${name}(?:\s*[-+%&]\s*[\w$]+)?\s*(?:${COMPARISON}|\?(?![.?]))`,
        String.raw`(?<!=)${COMPARISON}\s*${name}|[^=]==\s*${name}`,
        String.raw`(?:\bif\s*\(\s*|!|[\w$\]]\[)${name}`,
      ];
      return parameter !== '' && new RegExp(uses.join('|')).test(code) ? [index] : [];
    }),
  );
}
