import type { Expression, Node, Program } from 'acorn';
import MagicString, { type SourceMap } from 'magic-string';
import { HOST } from './host-names.js';
import { insertHooks, wrapNode } from './insert-hooks.js';
import { rewriteModuleSyntax } from './module-syntax.js';
import { parseProgram } from './parse-program.js';
import type { Position } from './source-error.js';

/** The transform may have put a statement's expression in a sequence. */
function isAssignment(node: Expression): boolean {
  return node.type === 'SequenceExpression'
    ? node.expressions.some(isAssignment)
    : node.type === 'AssignmentExpression';
}

function isStrict({ sourceType, body }: Program): boolean {
  return (
    sourceType === 'module' ||
    body.some((statement) => 'directive' in statement && statement.directive === 'use strict')
  );
}

/**
 * Turns a program into an async function expression that returns the value of its last statement. The function first
 * gives the host an `eval` in its scope, through which the prompt reaches the top-level variables.
 *
 * @param findLine Maps a position in `code` to a line in the source.
 * @param isPrompt The source is not in the editor, so its lines are not reported.
 */
export function wrapProgram(
  code: string,
  findLine: (position: Position) => number | undefined,
  isPrompt: boolean,
): { code: string; map: SourceMap } {
  const program = parseProgram(code);
  const edits = new MagicString(code);
  const findNodeLine = (node: Node): number | undefined =>
    isPrompt ? undefined : findLine(node.loc?.start as Position);
  const imports = rewriteModuleSyntax(program, edits, findNodeLine);
  insertHooks(program, edits, findNodeLine);
  const last = program.body.findLast(({ type }) => type !== 'EmptyStatement');
  // A program that ends in an assignment, as to `module.exports`, has no result.
  if (last?.type === 'ExpressionStatement' && (isPrompt || !isAssignment(last.expression)))
    wrapNode(edits, last.expression, ';return(', ')');
  const directive = isStrict(program) ? '"use strict";' : '';
  edits.prepend(`(async function(){${directive}${HOST}.enterScope(__code=>eval(__code));${imports}`);
  edits.append('\n})');
  return { code: edits.toString(), map: edits.generateMap({ source: 'program', hires: 'boundary' }) };
}
