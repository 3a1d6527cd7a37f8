// Passes the arguments of a call that may attach promise handlers or set a timer through the runtime:
//
//   promise.then(f)  becomes  promise.then(...G(promise, HANDLERS)(f))
//   load().then(f)   becomes  G(load(), SAVE_RECEIVER).then(...G(0, SAVED_HANDLERS)(f))
//
// The match here is by name only. The runtime returns the arguments unchanged unless the callee is the built-in one.

import type { Node } from 'oxc-parser';
import { HOOK, STEP_GLOBAL } from '../../memoize/async/index.js';
import { analyzeScopes } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import { hasOptionalLink, isFunction, unwrap } from '../syntax.js';
import { getOwnNodes, isUsingDeclaration, runsFinalizer } from '../try-block.js';
import { HAS_RUNTIME, HOOK_FUNCTION } from './hooks.js';

type CallNode = Extract<Node, { type: 'CallExpression' }>;
type MemberNode = Extract<Node, { type: 'MemberExpression' }>;

const PROMISE_METHODS = new Set(['then', 'catch', 'finally']);
const COMBINATORS = /^Promise\.(all|allSettled|any|race)$/;
const TIMERS = /^((window|self|global|globalThis)\.)?(setTimeout|setImmediate|queueMicrotask)$/;
const NEVER_PROMISE = /Literal$|^(Array|Binary|Object|Unary|Update|(Arrow)?Function)Expression$/;

/** @param operands The arguments of the runtime's hook, which returns an `ArgumentMapper`. */
function mapArguments(module: SourceModule, { arguments: args }: CallNode, operands: string): void {
  const mapper = `(${HAS_RUNTIME}?${STEP_GLOBAL}(${operands}):(...a)=>a)`;
  module.wrapOutermost({ start: args[0].start, end: args[args.length - 1].end }, `...${mapper}(`, ')');
}

/** Returns the expressions that an anonymous inline `handler` is certain to return once they are evaluated. */
function getHandlerResults(handler: Node): Node[] {
  if (!isFunction(handler) || handler.async || handler.generator || handler.id || !handler.body) return [];
  const { body } = handler;
  if (body.type !== 'BlockStatement') return [body];
  const nodes = getOwnNodes(body);
  if (nodes.some(isUsingDeclaration)) return [];
  return nodes.flatMap((node) =>
    node.type === 'ReturnStatement' && node.argument && !runsFinalizer(node, body) ? [node.argument] : [],
  );
}

function instrumentPromiseMethod(module: SourceModule, call: CallNode, callee: MemberNode): void {
  const receiver = callee.object;
  // Parentheses around a part of an optional chain would end its short circuit.
  if (receiver.type === 'Super' || (!callee.optional && hasOptionalLink(receiver))) return;
  const results = call.arguments
    .flatMap((handler) => getHandlerResults(unwrap(handler)))
    .filter((result) => !NEVER_PROMISE.test(unwrap(result).type));
  const callSite = results.length > 0 ? `,"${encodeURI(module.file.path)}:${callee.end}"` : '';
  for (const result of results)
    module.wrap(result, `${HOOK_FUNCTION}((`, `),${HOOK.handlerResult}${callSite})`);
  if (receiver.type === 'Identifier' && analyzeScopes(module.program).getBinding(receiver)) {
    mapArguments(module, call, `${receiver.name},${HOOK.handlers}${callSite}`);
    return;
  }
  // The optional call keeps the hook out of V8's message for a receiver without this method.
  module.wrapExpression(receiver, `(${HOOK_FUNCTION}?.((`, `),${HOOK.saveReceiver}))`);
  mapArguments(module, call, `0,${HOOK.savedHandlers}${callSite}`);
}

export function instrumentSchedulingCall(module: SourceModule, call: CallNode): void {
  if (call.arguments.length === 0) return;
  const callee = unwrap(call.callee);
  if (callee.type === 'MemberExpression') {
    if (callee.computed || callee.property.type !== 'Identifier') return;
    if (PROMISE_METHODS.has(callee.property.name)) instrumentPromiseMethod(module, call, callee);
  }
  const calleeText = module.code.slice(callee.start, callee.end);
  if (TIMERS.test(calleeText)) mapArguments(module, call, `${calleeText},${HOOK.timer}`);
  else if (COMBINATORS.test(calleeText)) mapArguments(module, call, `Promise,${HOOK.combinator}`);
}
