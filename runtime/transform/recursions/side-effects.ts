// Equal arguments and equal results do not prove that a memo is safe: a backtracking search returns `false` for the
// same cell on many different boards. So a function that changes state outside its own call is never compared.

import type { Node } from 'oxc-parser';
import { getLastName } from '../libraries/origin-resolver.js';
import { getOutermostWrapper, getPatternIdentifiers, unwrap, walk } from '../syntax.js';
import type { FunctionBody } from '../tables/function-body.js';

export interface SideEffects {
  /** It changes state that it, or its caller, may read. */
  changesState: boolean;
  /** The first effect that cannot change a result: a log statement, a counter or an awaited statement. */
  harmlessEffect: Node | undefined;
}

const MUTATING_METHOD =
  /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|delete|set|clear|next)$/;
const COPYING_CALLEE =
  /^(slice|concat|map|flat|flatMap|filter|split|with|to[A-Z]\w+|from|of|keys|values|entries|create|Array|structuredClone)$/;
const NEUTRAL_CALLEE = /^(forEach|setTimeout|setImmediate|queueMicrotask|resolve|reject|assert)$/;

/** Whether `expression` is an object, or a part of one, that the running call of `body` has created. */
function isFresh(expression: Node, body: FunctionBody, depth = 0): boolean {
  const node = unwrap(expression);
  if (depth > 8) return false;
  if (node.type === 'MemberExpression') return isFresh(node.object, body, depth + 1);
  if (node.type === 'CallExpression') {
    const callee = unwrap(node.callee);
    const name = getLastName(callee) ?? '';
    return (
      COPYING_CALLEE.test(name) || (/^(fill|sort|reverse)$/.test(name) && isFresh(callee, body, depth + 1))
    );
  }
  const binding = node.type === 'Identifier' ? body.getLocalBinding(node) : undefined;
  if (!binding) return /^(Array|Object|New)Expression$/.test(node.type);
  return (
    binding.kind !== 'parameter' &&
    body.getAssignedValues(binding).every((value) => isFresh(value, body, depth + 1))
  );
}

/** Returns the variables and properties that `node` assigns or deletes. */
function getWriteTargets(node: Node): Node[] {
  if (node.type === 'UpdateExpression' || (node.type === 'UnaryExpression' && node.operator === 'delete'))
    return [unwrap(node.argument)];
  if (node.type !== 'AssignmentExpression') return [];
  const left = unwrap(node.left);
  if (left.type === 'ArrayPattern') return left.elements.flatMap((element) => element ?? []);
  return left.type === 'MemberExpression' ? [left] : getPatternIdentifiers(left);
}

function isOuterTarget(target: Node, body: FunctionBody): boolean {
  return target.type === 'MemberExpression' ? !isFresh(target.object, body) : !body.getLocalBinding(target);
}

function isIncrement(node: Node): boolean {
  return node.type === 'UpdateExpression' || (node.type === 'AssignmentExpression' && node.operator === '+=');
}

/** Whether the value of `node` is discarded. */
function isStatement(node: Node): boolean {
  const outer = getOutermostWrapper(node);
  const { parent } = outer;
  if (parent?.type === 'SequenceExpression')
    return parent.expressions.at(-1) !== outer || isStatement(parent);
  return parent?.type === 'ExpressionStatement';
}

/**
 * @param bodies A function and those that it calls.
 * @param resolvedCalls The calls of functions in this file, whose effects are those of their bodies.
 * @param isExempt Accepts the text of a target whose writes do not count.
 */
export function findSideEffects(
  bodies: FunctionBody[],
  resolvedCalls: Set<Node>,
  isExempt: (text: string) => boolean,
): SideEffects {
  const effects: SideEffects = { changesState: false, harmlessEffect: undefined };
  const counters = new Map<Node, string>();
  for (const body of bodies) {
    walk(body.body, (node) => {
      for (const target of getWriteTargets(node)) {
        const text = body.getText(target);
        if (!isOuterTarget(target, body) || isExempt(text)) continue;
        if (isIncrement(node) && isStatement(node) && !text.includes('[')) counters.set(target, text);
        else effects.changesState = true;
      }
      if (node.type === 'AwaitExpression' && isStatement(node)) effects.harmlessEffect ??= node;
      if (node.type !== 'CallExpression' || resolvedCalls.has(node)) return;
      const callee = unwrap(node.callee);
      const name = getLastName(callee) ?? '';
      const isMethod = callee.type === 'MemberExpression';
      if (isMethod && /^(console|process\.stdout)$/.test(body.getText(callee.object)))
        effects.harmlessEffect ??= node;
      else if (isMethod && (isFresh(callee.object, body) || isExempt(body.getText(callee)))) return;
      else if ((isMethod && MUTATING_METHOD.test(name)) || (isStatement(node) && !NEUTRAL_CALLEE.test(name)))
        effects.changesState = true;
    });
    if (effects.changesState) return effects;
  }
  effects.harmlessEffect ??= counters.keys().next().value;
  effects.changesState = counters.size > 0 && bodies.some((body) => readsCounter(body, counters));
  return effects;
}

/** @param counters The text of each incremented target. */
function readsCounter(body: FunctionBody, counters: Map<Node, string>): boolean {
  const texts = new Set(counters.values());
  let isRead = false;
  walk(body.body, (node) => {
    if (counters.has(node)) return false;
    isRead ||= /^(Identifier|MemberExpression)$/.test(node.type) && texts.has(body.getText(node));
    return !isRead;
  });
  return isRead;
}
