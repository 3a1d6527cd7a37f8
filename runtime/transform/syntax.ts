import type { ArrowFunctionExpression, Function as FunctionSyntax, Node, Program } from 'oxc-parser';
import { getListIndex, getNodeList, type NodeType, selectNodes } from './node-list.js';

export type FunctionNode = FunctionSyntax | ArrowFunctionExpression;
export type CallNode = Extract<Node, { type: 'CallExpression' | 'NewExpression' }>;
export type Identifier = Extract<Node, { type: 'Identifier' }>;

/** Visits `root` and its descendants in preorder. If `enter` returns false, that node's children are skipped. */
export function walk(root: Node, enter: (node: Node, type: NodeType) => unknown): void {
  const { nodes, types, ends } = getNodeList(root);
  const start = getListIndex(root);
  for (let index = start; index < ends[start];)
    index = enter(nodes[index], types[index]) === false ? ends[index] : index + 1;
}

/** Calls `visit` on each child of a node. */
export function forEachChild(node: Node, visit: (child: Node) => void): void {
  walk(node, (next) => {
    if (next !== node) visit(next);
    return next === node;
  });
}

export function isFunction(node: Node | null | undefined): node is FunctionNode {
  const type = node?.type;
  return (
    type === 'FunctionDeclaration' || type === 'FunctionExpression' || type === 'ArrowFunctionExpression'
  );
}

const WRAPPERS = new Set([
  'ParenthesizedExpression',
  'ChainExpression',
  'TSAsExpression',
  'TSSatisfiesExpression',
  'TSNonNullExpression',
  'TSTypeAssertion',
  'TSInstantiationExpression',
]);

/** Returns the expression inside any parentheses, type assertions and optional chain. */
export function unwrap(node: Node): Node {
  let inner = node;
  while (WRAPPERS.has(inner.type)) inner = (inner as { expression: Node }).expression;
  return inner;
}

/** The inverse of `unwrap`. */
export function getOutermostWrapper(node: Node): Node {
  let outer = node;
  while (outer.parent && WRAPPERS.has(outer.parent.type)) outer = outer.parent;
  return outer;
}

export function findEnclosingFunction(node: Node): FunctionNode | undefined {
  for (let outer = node.parent; outer; outer = outer.parent) if (isFunction(outer)) return outer;
  return undefined;
}

export function isInFunctionOrClass(node: Node): boolean {
  for (let ancestor: Node | null | undefined = node; ancestor; ancestor = ancestor.parent) {
    if (isFunction(ancestor) || ancestor.type === 'ClassBody') return true;
  }
  return false;
}

/** Whether `node` is a member or call chain with a `?.` in it. */
export function hasOptionalLink(node: Node): boolean {
  if (node.type === 'MemberExpression') return node.optional || hasOptionalLink(node.object);
  if (node.type === 'CallExpression') return node.optional || hasOptionalLink(node.callee);
  return node.type === 'TSNonNullExpression' && hasOptionalLink(node.expression);
}

export function contains(outer: Node, inner: Node): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** Returns the identifiers that `pattern` binds or assigns. */
export function getPatternIdentifiers(pattern: Node | null, names: Identifier[] = []): Identifier[] {
  const node = pattern && unwrap(pattern);
  if (node?.type === 'Identifier') names.push(node);
  else if (node?.type === 'AssignmentPattern') getPatternIdentifiers(node.left, names);
  else if (node?.type === 'RestElement') getPatternIdentifiers(node.argument, names);
  else if (node?.type === 'TSParameterProperty') getPatternIdentifiers(node.parameter, names);
  else if (node?.type === 'Property') getPatternIdentifiers(node.value, names);
  else if (node?.type === 'ArrayPattern')
    for (const item of node.elements) getPatternIdentifiers(item, names);
  else if (node?.type === 'ObjectPattern')
    for (const item of node.properties) getPatternIdentifiers(item, names);
  return names;
}

/** Returns the offset of the first statement after the directive prologue. */
export function getFirstStatementOffset({ body }: Program): number | undefined {
  const first = body.find((statement) => !('directive' in statement && statement.directive));
  if (first === undefined) return undefined;
  // A class's decorators may precede its `export` keyword.
  const declared = 'declaration' in first ? first.declaration : first;
  const decorator = declared && 'decorators' in declared ? declared.decorators?.[0] : undefined;
  return Math.min(first.start, decorator?.start ?? Infinity);
}

const isCall = (_: Node, type: NodeType): boolean => type === 'CallExpression' || type === 'NewExpression';

/** Returns the calls and `new` expressions in `root`, in preorder. */
export function findCalls(root: Node): CallNode[] {
  return selectNodes(root, isCall) as CallNode[];
}

/** Returns the name of a property key that is a string literal or a plain identifier. */
export function getStringKey(key: Node, isComputed: boolean): string | undefined {
  if (key.type === 'Literal') return typeof key.value === 'string' ? key.value : undefined;
  return key.type === 'Identifier' && !isComputed ? key.name : undefined;
}
