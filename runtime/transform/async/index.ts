import type { Node } from 'oxc-parser';
import { HOOK } from '../../memoize/async/index.js';
import { type NodeType, selectNodes } from '../node-list.js';
import type { Pass, SourceModule } from '../source-module.js';
import { findEnclosingFunction, isFunction } from '../syntax.js';
import { instrumentAsyncFunction } from './async-function.js';
import { HOOK_FUNCTION } from './hooks.js';
import { instrumentSchedulingCall } from './scheduling-call.js';

const ASYNC_SYNTAX =
  /\b(?:async|await)\b|\.(?:then|catch|finally)\(|\bPromise\.(?:all|any|race)|\b(?:setTimeout|setImmediate|queueMicrotask)\(/;

const ASYNC_NODE_TYPES = new Set<NodeType>([
  'CallExpression',
  'AwaitExpression',
  'FunctionDeclaration',
  'FunctionExpression',
  'ArrowFunctionExpression',
]);

const isAsyncCandidate = (_: Node, type: NodeType): boolean => ASYNC_NODE_TYPES.has(type);

function run(module: SourceModule): void {
  const name = module.createUniqueName('__step');
  for (const node of selectNodes(module.program, isAsyncCandidate)) {
    if (isFunction(node) && node.async && node.body) instrumentAsyncFunction(module, node, node.body, name);
    else if (node.type === 'CallExpression') instrumentSchedulingCall(module, node);
    else if (node.type === 'AwaitExpression' && !findEnclosingFunction(node)) {
      module.wrap(node.argument, `${HOOK_FUNCTION}((`, `),${HOOK.await})`);
    }
  }
}

/**
 * Propagates the async context, and reports which promises the application handles. It must run after the other
 * passes, so that its edits are the innermost around each `await`.
 */
export const asyncPass: Pass = {
  shouldParse: (code, { dependency }) => dependency === undefined && ASYNC_SYNTAX.test(code),
  run,
};
