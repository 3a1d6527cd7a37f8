import type { Node } from 'oxc-parser';
import { getInnerExpression, getLastName } from '../../libraries/origin-resolver.js';
import type { Binding, Scopes } from '../../scopes.js';
import {
  type FunctionNode,
  findEnclosingFunction,
  getOutermostWrapper,
  isFunction,
  unwrap,
  walk,
} from '../../syntax.js';

export const getParent = (node: Node): Node | undefined => getOutermostWrapper(node).parent ?? undefined;

/** Returns the expressions assigned to `binding`. For a pattern or a loop variable, that is its source. */
export function getAssignedValues({ declaration, writes }: Binding): Node[] {
  const values: Node[] = [];
  for (const target of [declaration, ...writes]) {
    let node: Node | null | undefined = target;
    while (node && /^(Identifier|Property|RestElement|Parenthesized\w+|\w+Pattern)$/.test(node.type))
      node = node.parent;
    const loop = node?.type === 'VariableDeclarator' ? node.parent?.parent : node;
    if (node?.type === 'AssignmentExpression') values.push(node.right);
    else if (node?.type === 'VariableDeclarator' && node.init) values.push(node.init);
    else if (loop?.type === 'ForOfStatement' || loop?.type === 'ForInStatement') values.push(loop.right);
  }
  return values;
}

/** Returns the only value of a variable, or the declaration of a function or class. */
export function getConstantValue(binding: Binding | undefined): Node | undefined {
  if (!binding) return undefined;
  if (binding.kind === 'function' || binding.kind === 'class') return binding.declaration;
  if (binding.kind === 'parameter' || binding.writes.length > 1) return undefined;
  const parent = (binding.writes[0] ?? binding.identifier).parent;
  const isDirect =
    parent?.type === 'VariableDeclarator' ||
    (parent?.type === 'AssignmentExpression' && parent.operator === '=');
  const values = isDirect ? getAssignedValues(binding) : [];
  return values.length === 1 ? getAssignedExpression(values[0]) : undefined;
}

/** Returns `value` for `a = b = value`. */
export function getAssignedExpression(expression: Node): Node {
  const node = getInnerExpression(expression);
  return node.type === 'AssignmentExpression' && node.operator === '='
    ? getAssignedExpression(node.right)
    : node;
}

/** Returns the variable that a function, a class or an object literal is declared as or assigned to. */
export function getHolderBinding(node: Node, scopes: Scopes): Binding | undefined {
  const parent = getParent(node);
  const holder =
    parent?.type === 'VariableDeclarator'
      ? parent.id
      : parent?.type === 'AssignmentExpression'
        ? parent.left
        : undefined;
  const id = 'id' in node ? node.id : undefined;
  return (holder && scopes.getBinding(holder)) || (id ? scopes.getBinding(id) : undefined);
}

/** Whether `node` is a function written as an argument, as in `forEach(() => …)` or `setTimeout(function () {…}.bind(this))`. */
export function isCallback(node: Node): boolean {
  const outer = getOutermostWrapper(node);
  const { parent } = outer;
  if (parent?.type === 'MemberExpression' && getLastName(parent) === 'bind' && parent.parent)
    return isCallback(parent.parent);
  return (parent?.type === 'CallExpression' || parent?.type === 'NewExpression') && parent.callee !== outer;
}

/** Returns the function around `node`, of which callbacks count as parts. */
export function findHostFunction(node: Node): FunctionNode | undefined {
  let fn = findEnclosingFunction(node);
  while (fn && isCallback(fn)) {
    const outer = findEnclosingFunction(fn);
    if (!outer) break;
    fn = outer;
  }
  return fn;
}

const nodesByFunction = new WeakMap<FunctionNode, Node[]>();

/** Returns the nodes of the body of `fn` and of its callbacks, in source order. */
export function getFunctionNodes(fn: FunctionNode): Node[] {
  let nodes = nodesByFunction.get(fn);
  if (!nodes) {
    const found: Node[] = [];
    if (fn.body)
      walk(
        fn.body,
        (node) => node.type !== 'ClassBody' && (!isFunction(node) || isCallback(node)) && found.push(node),
      );
    nodes = found;
    nodesByFunction.set(fn, nodes);
  }
  return nodes;
}

export function getReturnValues(fn: FunctionNode): Node[] {
  if (fn.body && fn.body.type !== 'BlockStatement') return [fn.body];
  return getFunctionNodes(fn).flatMap((node) =>
    node.type === 'ReturnStatement' && node.argument && findEnclosingFunction(node) === fn
      ? [node.argument]
      : [],
  );
}

/** Returns the parameters of `fn` without TypeScript's `this` parameter. */
export function getParameters(fn: FunctionNode): Node[] {
  return fn.params.filter((parameter) => !(parameter.type === 'Identifier' && parameter.name === 'this'));
}

/** Returns the expressions that `expression` may evaluate to, through `?:`, `&&`, `||`, `??` and commas. */
export function getAlternatives(expression: Node): Node[] {
  const node = getAssignedExpression(expression);
  if (node.type === 'ConditionalExpression')
    return [node.consequent, node.alternate].flatMap(getAlternatives);
  return node.type === 'LogicalExpression' ? [node.left, node.right].flatMap(getAlternatives) : [node];
}

export function isNullish(expression: Node): boolean {
  const node = unwrap(expression);
  if (node.type === 'UnaryExpression') return node.operator === 'void';
  return node.type === 'Literal'
    ? node.raw === 'null'
    : node.type === 'Identifier' && node.name === 'undefined';
}

/** Returns the value of a number literal. */
export function getNumber(expression: Node): number | undefined {
  const node = unwrap(expression);
  return node.type === 'Literal' && typeof node.value === 'number' ? node.value : undefined;
}

/** Whether `fn` is declared by an `export` statement. */
export function isExported(fn: FunctionNode): boolean {
  const statement = fn.parent?.type === 'VariableDeclarator' ? fn.parent.parent : fn;
  return !!statement?.parent?.type.startsWith('Export');
}
