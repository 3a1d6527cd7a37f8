// Makes an async function report when it runs, so that a memoized call after an `await` has its true parent.
// With `G` the runtime's global function, and `s` a function that returns its first argument:
//
//   async function f(n) { var s = typeof G == "function" ? G() : (v) => v; try {
//     const a = [await s(load(n), AWAIT), s(0, RESUME)]?.[0];
//     return s(a + 1, RETURN);
//   } finally { s(0, EXIT) } }
//
// No `await` is added, so the order of microtasks is unchanged. V8 prints an optional chain in a TypeError as it
// prints an `await`, "(intermediate value)", so messages such as "Cannot destructure property…" are unchanged too.

import type { Node } from 'oxc-parser';
import { HOOK, STEP, STEP_GLOBAL } from '../../memoize/async/index.js';
import { analyzeScopes } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import { type FunctionNode, walk } from '../syntax.js';
import { findTryBlockObstacle, getOwnNodes, isUsingDeclaration, runsFinalizer } from '../try-block.js';
import { HAS_RUNTIME, HOOK_FUNCTION } from './hooks.js';

const REPORT_UNTRACKED = `${HOOK_FUNCTION}(0,${HOOK.untrackedFunction});`;

/** @param name The name of the variable for the invocation's `Step` function. */
export function instrumentAsyncFunction(
  module: SourceModule,
  fn: FunctionNode,
  body: Node,
  name: string,
): void {
  const nodes = getOwnNodes(body);
  if (findTryBlockObstacle(body, nodes, analyzeScopes(module.program))) {
    module.wrapBody(body, REPORT_UNTRACKED, '');
    return;
  }
  const report = (step: number): string => `${name}(0,${step})`;
  // The space separates it from a keyword in minified code, and the parentheses enclose a sequence expression.
  const reportValue = (node: Node, step: number): void => module.wrap(node, ` ${name}((`, `),${step})`);
  const reportAfter = (node: Node, step: number): void =>
    module.wrapExpression(node, '[', `,${report(step)}]?.[0]`);
  // A disposer may throw after the `return`.
  const hasDisposer = nodes.some(isUsingDeclaration);

  // An async function that a parameter's default value calls would start first, and be mistaken for this one.
  const prefix = fn.params.some(hasCall) ? REPORT_UNTRACKED : '';
  const prologue = `${prefix}var ${name}=${HAS_RUNTIME}?${STEP_GLOBAL}():v=>v;try{`;
  const implicitReturn =
    body.type === 'BlockStatement' && !hasDisposer ? `;${name}(void 0,${STEP.return})` : '';
  module.wrapBody(body, prologue, `${implicitReturn}}finally{${report(STEP.exit)}}`);
  if (body.type !== 'BlockStatement') reportValue(body, STEP.return);
  for (const node of nodes) {
    if (node.type === 'AwaitExpression') {
      reportAfter(node, STEP.resume);
      reportValue(node.argument, STEP.await);
    } else if (node.type === 'YieldExpression') {
      module.wrap(node, ` ${name}((${node.argument ? '' : `${report(STEP.suspend)},`}`, `),${STEP.next})`);
      if (node.argument) reportValue(node.argument, node.delegate ? STEP.suspend : STEP.await);
    } else if (node.type === 'ReturnStatement') {
      if (fn.generator) {
        // An async generator awaits its return value.
        if (node.argument) reportValue(node.argument, STEP.await);
      } else if (!hasDisposer && !runsFinalizer(node, body)) {
        if (node.argument) reportValue(node.argument, STEP.return);
        else module.wrapOutermost(node, `{${name}(void 0,${STEP.return});`, '}');
      }
    } else if (node.type === 'TryStatement') {
      // A rejection resumes here, and not after its `await`.
      for (const block of [node.handler?.body, node.finalizer]) {
        if (block) module.wrapOutermost(block, `{${report(STEP.resume)};`, '}');
      }
    } else if (node.type === 'ForOfStatement' && node.await) {
      let loop: Node = node;
      while (loop.parent?.type === 'LabeledStatement') loop = loop.parent;
      module.wrapOutermost(loop, 'try{', `}finally{${report(STEP.resume)}}`);
      reportValue(node.right, STEP.iterate);
      module.wrapOutermost(node.body, `{${report(STEP.resume)};try{`, `}finally{${report(STEP.suspend)}}}`);
    }
  }
}

function hasCall(parameter: Node): boolean {
  let isFound = false;
  walk(parameter, (node) => {
    isFound ||= /^(Call|New|TaggedTemplate)Expression$/.test(node.type);
  });
  return isFound;
}
