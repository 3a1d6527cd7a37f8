import type { Node } from 'oxc-parser';
import type { Pass } from '../source-module.js';
import { findCalls } from '../syntax.js';

/** Next.js passes the string through `__webpack_require__.ts`, for Trusted Types. */
const EVAL_OF_STRING = /\beval\((?:__webpack_require__\.ts\()?["']/;
const SOURCE_URL = /^\/\/# sourceURL=(webpack\S+)$/gm;

function getEvaluatedLiteral(node: Node): Node | undefined {
  if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier' || node.callee.name !== 'eval')
    return undefined;
  const [argument] = node.arguments;
  return argument?.type === 'CallExpression' ? argument.arguments[0] : argument;
}

/**
 * Returns the pass for webpack's development builds, in which each module is a string that is passed to `eval`.
 *
 * @param transformModule Returns the new code of the module at `url`, or undefined to keep it.
 */
export function createEvalModulesPass(
  transformModule: (code: string, url: string, offset: number) => string | undefined,
): Pass {
  return {
    shouldParse: (code) => EVAL_OF_STRING.test(code),
    run(module): void {
      for (const node of findCalls(module.program)) {
        const literal = getEvaluatedLiteral(node);
        if (literal?.type !== 'Literal' || typeof literal.value !== 'string') continue;
        const url = literal.value.matchAll(SOURCE_URL).toArray().at(-1)?.[1];
        const code = url && transformModule(literal.value, url, literal.start);
        if (code) module.edits.update(literal.start, literal.end, JSON.stringify(code));
      }
    },
  };
}
