import type { Node } from 'oxc-parser';
import { getInnerExpression } from '../libraries/origin-resolver.js';
import type { Scopes } from '../scopes.js';

/** Bounds the resolution of alias chains and cycles. */
const MAX_ALIAS_DEPTH = 8;

/** Follows variables that are assigned once, and returns the function, class or expression that gives their value. */
export function resolveValue(expression: Node, scopes: Scopes, depth = 0): Node {
  const node = getInnerExpression(expression);
  const binding = scopes.getBinding(node);
  if (!binding || depth > MAX_ALIAS_DEPTH) return node;
  const { kind, declaration, identifier, writes } = binding;
  if (kind === 'function' || kind === 'class') return writes.length === 0 ? declaration : node;
  if (declaration.type !== 'VariableDeclarator' || declaration.id !== identifier) return node;
  if (declaration.init) return writes.length === 0 ? resolveValue(declaration.init, scopes, depth + 1) : node;
  const assignment = writes.length === 1 ? writes[0].parent : undefined;
  return assignment?.type === 'AssignmentExpression'
    ? resolveValue(assignment.right, scopes, depth + 1)
    : node;
}
