// Makes a method report its operation. With `s` the site, `c` the instance's monitor and `t`, `k` temporaries:
//
//   get(key) { var c = typeof s == "object" && (s.find(this) || s.attach(this, reader)), t, k; c && c.enter(0, key); try {
//     const node = (t = this.map.get(k = key), c && c.recordRead(k, t), t);
//     if (expired(node)) this.map.delete((k = key, c && c.recordRemove(k), k));
//     return (t = node.value, c && c.recordReturn(t), t);
//   } finally { c && c.exit() } }
//
// There is no `catch`, which would move the line that Node and debuggers report for an exception.

import type { Node } from 'oxc-parser';
import { getOpeningParenthesis } from '../call-rewriter.js';
import type { SourceModule } from '../source-module.js';
import { findEnclosingFunction, getOutermostWrapper } from '../syntax.js';
import { canWrap } from '../tables/rewriting/operands.js';
import { getOwnNodes } from '../try-block.js';
import { getParameters, getReturnValues } from './analysis/expressions.js';
import type { Operation } from './operations.js';

/**
 * @param index The operation's index in the descriptor's `methods`.
 * @param monitorExpression Evaluates to the monitor of the instance, or to a falsy value.
 * @param prefix The prefix of the inserted variables.
 */
export function rewriteOperation(
  module: SourceModule,
  { fn, statement, role, accesses }: Operation,
  index: number,
  monitorExpression: string,
  prefix: string,
): void {
  const [monitor, value, key] = [`${prefix}c`, `${prefix}t`, `${prefix}k`];
  const wrapWithReport = (node: Node, temporary: string, report: string): void =>
    module.wrapExpression(
      node,
      `(${temporary}=${getOpeningParenthesis(node)}`,
      `),${monitor}&&${monitor}.${report},${temporary})`,
    );

  // Of two wraps around one span the earlier is the outer, so the reads come last.
  if (role === 'lookup' || role === 'compute')
    for (const node of getReturnValues(fn)) wrapWithReport(node, value, `recordReturn(${value})`);
  // An async lookup's operation ends where it first suspends.
  for (const node of fn.async && !statement ? getOwnNodes(fn.body as Node) : []) {
    if (node.type === 'AwaitExpression')
      module.wrap(
        node.argument,
        `(${value}=${getOpeningParenthesis(node.argument)}`,
        `),${monitor}&&${monitor}.exit(),${monitor}=0,${value})`,
      );
  }
  const reads = accesses.filter(
    ({ kind, node }) =>
      (kind === 'read' || kind === 'test') && canReplaceWithValue(node) && findEnclosingFunction(node) === fn,
  );
  for (const access of accesses) {
    if (!access.key) continue;
    if (reads.includes(access))
      module.wrapExpression(access.key, `(${key}=${getOpeningParenthesis(access.key)}`, '))');
    else if (access.kind === 'write') wrapWithReport(access.key, key, `recordWrite(${key})`);
    else if (access.kind === 'remove') wrapWithReport(access.key, key, `recordRemove(${key})`);
  }
  for (const { node } of reads) wrapWithReport(node, value, `recordRead(${key},${value})`);

  const variables = `var ${monitor}=${monitorExpression},${value},${key};`;
  if (role === 'helper') {
    module.wrapBody(fn.body as Node, variables, '');
    return;
  }
  const argumentCount =
    role === 'store' || role === 'compute' ? 2 : role === 'clear' || role === 'other' ? 0 : 1;
  const args = [index, ...getParameters(fn).slice(0, argumentCount).map(formatArgument)];
  const begin = `${variables}${monitor}&&${monitor}.enter(${args});try{`;
  // On a stack overflow `exit` itself may throw, and must not replace the method's error.
  const end = `}finally{if(${monitor})try{${monitor}.exit()}catch{}}`;
  if (statement) module.wrapOutermost(statement, `{${begin}`, `${end}}`);
  else module.wrapBody(fn.body as Node, begin, end);
}

function formatArgument(parameter: Node): string {
  const node = parameter.type === 'AssignmentPattern' ? parameter.left : parameter;
  if (node.type === 'RestElement' && node.argument.type === 'Identifier') return `${node.argument.name}[0]`;
  return node.type === 'Identifier' ? node.name : 'void 0';
}

/** False where the read is also the receiver of a call, or the target of a loop. */
function canReplaceWithValue(read: Node): boolean {
  const outer = getOutermostWrapper(read);
  const { parent } = outer;
  const isCallee =
    (parent?.type === 'CallExpression' && parent.callee === outer) ||
    parent?.type === 'TaggedTemplateExpression';
  const isLoopTarget =
    (parent?.type === 'ForInStatement' || parent?.type === 'ForOfStatement') && parent.left === outer;
  return canWrap(read) && !isCallee && !isLoopTarget;
}
