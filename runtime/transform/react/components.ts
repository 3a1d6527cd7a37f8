import type { Node } from 'oxc-parser';
import { resolveValue } from '../bundles/resolve-value.js';
import { getInnerExpression, getLastName } from '../libraries/origin-resolver.js';
import type { Scopes } from '../scopes.js';
import { type FunctionNode, isFunction } from '../syntax.js';

/** Fast Refresh's transform assigns a component to such a variable, in a script that a development server has compiled. */
const REFRESH_VARIABLE = /^_c\d*$/;
/** It also passes the component through such a function. */
const TRANSPARENT_WRAPPER = /^(?:_s\d*|forwardRef\d*|__name)$/;

/** Whether `node` can evaluate to a component. */
export function isComponentExpression(node: Node): boolean {
  return !/^(?:Literal|TemplateLiteral|ObjectExpression|ArrayExpression|BinaryExpression)$/.test(node.type);
}

/** Returns the function of this file that React calls to render the component `expression`, if there is one. */
export function findComponentFunction(expression: Node, scopes: Scopes, depth = 0): FunctionNode | undefined {
  const node = resolveValue(expression, scopes);
  if (isFunction(node)) return node;
  const inner = getWrappedComponent(node);
  return inner && depth < 8 ? findComponentFunction(inner, scopes, depth + 1) : undefined;
}

/** Returns the component inside `forwardRef(…)`, or inside what another compiler has put around it. */
export function getWrappedComponent(expression: Node): Node | undefined {
  const node = getInnerExpression(expression);
  if (node.type === 'AssignmentExpression') return node.right;
  if (node.type !== 'CallExpression' || !TRANSPARENT_WRAPPER.test(getLastName(node.callee) ?? ''))
    return undefined;
  return node.arguments[0];
}

/** Returns the variable, pattern, property or JSX attribute name that `node` gives its value to, as its direct parent. */
export function getTarget(node: Node): Node | undefined {
  if ('id' in node && node.id) return node.id as Node;
  if (node.type === 'JSXAttribute') return node.name;
  if ('key' in node) return 'computed' in node && node.computed ? undefined : node.key;
  if (node.type !== 'AssignmentExpression') return undefined;
  const name = getLastName(node.left);
  return name === undefined || REFRESH_VARIABLE.test(name) || /^(?:exports|default)$/.test(name)
    ? undefined
    : node.left;
}

/** Returns the node that names `node`, or else the nearest enclosing variable, property or function. */
export function findNameNode(node: Node): Node | undefined {
  for (let ancestor: Node | null | undefined = node; ancestor; ancestor = ancestor.parent) {
    const target = getTarget(ancestor);
    if (target && getLastName(target) !== undefined) return target;
  }
  return undefined;
}
