import type { Node } from 'oxc-parser';
import type { Scopes } from './scopes.js';
import { contains, isFunction, walk } from './syntax.js';

/** Returns the nodes under `root` in source order, without the contents of nested functions. */
export function getOwnNodes(root: Node): Node[] {
  const nodes: Node[] = [];
  walk(root, (node) => nodes.push(node) && !isFunction(node));
  return nodes;
}

/**
 * Returns the reason why a function's `body` cannot be wrapped in an instrumented `try` block, if there is one.
 *
 * @param nodes The nodes of `body`, without the contents of nested functions.
 * @param reportsDisposal The caller is a `CallRewriter`, which reports the suspension of an `await using`.
 */
export function findTryBlockObstacle(
  body: Node,
  nodes: Node[],
  scopes: Scopes,
  reportsDisposal = false,
): string | undefined {
  for (const node of nodes) {
    if (node.type === 'WithStatement') return 'it has a with statement';
    if (node.type !== 'VariableDeclaration' || node.kind !== 'await using') continue;
    if (!reportsDisposal) return 'it has an await using declaration';
    if (!canWrapResourceScope(node, nodes, scopes))
      return 'it has an await using declaration of several resources, or one before a hoisted declaration';
  }
  // In a block, a function declaration is lexical, and no longer merges with other declarations of its name.
  const declared = nodes.flatMap((node) => (node.type === 'FunctionDeclaration' && node.id ? [node.id] : []));
  for (const id of declared.filter(({ parent }) => parent?.parent === body)) {
    const isRedeclared = declared.some((other) => other !== id && other.name === id.name);
    if (isRedeclared || scopes.getBinding(id)?.writes.length) return `it declares ${id.name} more than once`;
    if (scopes.globals.get('eval')?.some((reference) => contains(body, reference))) return 'it calls eval';
  }
  return undefined;
}

/** Returns the statements that run between an `await using` declaration and the disposal of its resource. */
export function getResourceScope(declaration: Node): Node[] | undefined {
  const { parent } = declaration;
  if (parent?.type === 'ForOfStatement') return [parent.body];
  return parent?.type === 'BlockStatement'
    ? parent.body.filter(({ start }) => start >= declaration.end)
    : undefined;
}

/** A `try` block around the resource's scope would hide its declarations from the code before it. */
function canWrapResourceScope(
  declaration: Extract<Node, { type: 'VariableDeclaration' }>,
  nodes: Node[],
  scopes: Scopes,
): boolean {
  const statements = getResourceScope(declaration);
  if (!statements || declaration.declarations.length > 1) return false;
  return nodes.every((node) => {
    const id = statements.some((statement) => contains(statement, node)) && ('id' in node ? node.id : node);
    const binding = id ? scopes.getBinding(id as Node) : undefined;
    const isHidden = binding?.identifier === id && binding.kind !== 'var';
    return !isHidden || binding.references.every(({ start }) => start >= declaration.end);
  });
}

export function isUsingDeclaration(node: Node): boolean {
  return node.type === 'VariableDeclaration' && node.kind === 'using';
}

/** Whether a `finally` block or an iterator's `return` method runs after `statement`. Either may throw. */
export function runsFinalizer(statement: Node, body: Node): boolean {
  for (let ancestor = statement.parent; ancestor && ancestor !== body; ancestor = ancestor.parent) {
    if (ancestor.type === 'ForOfStatement' || (ancestor.type === 'TryStatement' && ancestor.finalizer))
      return true;
  }
  return false;
}
