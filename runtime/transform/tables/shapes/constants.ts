import type { Node } from 'oxc-parser';
import { unwrap } from '../../syntax.js';
import type { FunctionBody } from '../function-body.js';

const FALSY_CONSTANT = /^(false|0|null|undefined|"")$/;

export const isFalsyConstant = (text: string): boolean => FALSY_CONSTANT.test(text);

/** Returns a primitive literal, or a `const` that holds one, as JSON, `undefined`, `Infinity` or `-Infinity`. */
export function getConstantText(expression: Node | null | undefined, body: FunctionBody): string | undefined {
  const node = expression && unwrap(expression);
  if (node?.type === 'Literal')
    return 'regex' in node || 'bigint' in node || node.value === Infinity
      ? undefined
      : JSON.stringify(node.value);
  if (node?.type === 'UnaryExpression' && node.operator === '-') {
    const operand = getConstantText(node.argument, body);
    return operand && /^[1-9I]/.test(operand) ? `-${operand}` : undefined;
  }
  if (node?.type !== 'Identifier') return undefined;
  const binding = body.scopes.getBinding(node);
  if (!binding) return /^(undefined|Infinity)$/.test(node.name) ? node.name : undefined;
  const { kind, declaration } = binding;
  const isConstant =
    kind === 'const' && declaration.type === 'VariableDeclarator' && declaration.id === binding.identifier;
  return isConstant && declaration.end < node.start ? getConstantText(declaration.init, body) : undefined;
}
