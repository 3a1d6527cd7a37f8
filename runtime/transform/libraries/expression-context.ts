import type { Node } from 'oxc-parser';
import { type CallNode, findEnclosingFunction } from '../syntax.js';
import { getLastName } from './origin-resolver.js';

/**
 * Whether the value of `node` escapes to code that may call it, as opposed to being compared or assigned a property.
 */
export function isEscapingValue(node: Node): boolean {
  const { parent } = node;
  if (isCommonJsExport(node)) return false;
  switch (parent?.type) {
    case 'CallExpression':
    case 'NewExpression':
      return parent.callee !== node && !/interop|^_*(import|toESM)/i.test(getLastName(parent.callee) ?? '');
    case 'Property':
      return parent.value === node && parent.parent?.type === 'ObjectExpression';
    case 'PropertyDefinition':
      return parent.value === node;
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      return parent.right === node;
    case 'VariableDeclarator':
      return parent.init === node && parent.parent?.parent?.type === 'ExportNamedDeclaration';
    case 'MemberExpression':
      return parent.object === node && /^(withTypes|call|apply|bind)$/.test(getLastName(parent) ?? '');
    case 'ConditionalExpression':
      return parent.test !== node;
    default:
      return /^(ReturnStatement|ArrowFunctionExpression|ArrayExpression|LogicalExpression|ExportDefaultDeclaration)$/.test(
        parent?.type ?? '',
      );
  }
}

/** Node detects CommonJS exports by the exact text of `module.exports = { a }` and of export getters. */
function isCommonJsExport(node: Node): boolean {
  const { parent } = node;
  if (parent?.type === 'ReturnStatement') {
    const property = findEnclosingFunction(node)?.parent;
    return property?.type === 'Property' && getLastName(property.key) === 'get';
  }
  const assignment = parent?.type === 'Property' ? parent.parent?.parent : undefined;
  return assignment?.type === 'AssignmentExpression' && getLastName(assignment.left) === 'exports';
}

/** Returns the operand of the last `?.` before `call`. If that is nullish, the call is skipped. */
export function findOptionalOperand(call: CallNode): Node | undefined {
  let link: Node = call;
  while (
    link.type === 'CallExpression' ||
    link.type === 'MemberExpression' ||
    link.type === 'TSNonNullExpression'
  ) {
    const before: Node =
      link.type === 'CallExpression'
        ? link.callee
        : link.type === 'MemberExpression'
          ? link.object
          : link.expression;
    if ('optional' in link && link.optional) return before;
    link = before;
  }
  return undefined;
}
