// Chooses the code that reports to the monitor as one operation.

import type { Node } from 'oxc-parser';
import type { MethodRole } from '../../capture/classes/class-spec.js';
import { getLastName } from '../libraries/origin-resolver.js';
import { contains, type FunctionNode, findEnclosingFunction, walk } from '../syntax.js';
import { findTryBlockObstacle, getOwnNodes } from '../try-block.js';
import { type Access, isMutation, parseAccess } from './analysis/accesses.js';
import type { FoundCache } from './analysis/find-cache.js';
import type { MethodSummary } from './analysis/method-summary.js';
import { findValueField } from './describe-cache.js';

export interface Operation {
  fn: FunctionNode;
  /** In a function that suspends, only this statement is the operation. */
  statement?: Node;
  /** A helper that receives the index as an argument has no instance, and reports to the running operation. */
  role: MethodRole | 'helper';
  name: string;
  /** Its own accesses to an index. */
  accesses: Access[];
}

const isSuspension = (node: Node): boolean =>
  node.type === 'AwaitExpression' ||
  node.type === 'YieldExpression' ||
  (node.type === 'ForOfStatement' && node.await);

/** Returns the operations of `cache`, or the reason why it cannot be instrumented. */
export function findOperations(cache: FoundCache): Operation[] | string {
  const { scopes } = cache.lookup.tree.state;
  const accessesByFunction = Map.groupBy(
    findIndexAccesses(cache),
    ({ node }) => findEnclosingFunction(node) as FunctionNode,
  );
  const methods = new Map(cache.methods.map((method) => [method.fn, method]));
  const functions = new Set([
    ...[...cache.roles.keys(), ...findOtherMutators(cache)].map(({ fn }) => fn),
    ...cache.methods.filter((method) => callsExternalHelper(method, cache)).map(({ fn }) => fn),
    ...accessesByFunction.keys(),
  ]);
  const operations: Operation[] = [];
  for (const fn of functions) {
    const method = methods.get(fn);
    const isInMethod = cache.methods.some((candidate) => contains(candidate.fn, fn));
    const role = (method && cache.roles.get(method)) ?? (isInMethod ? 'other' : 'helper');
    const name = method?.name || 'anonymous';
    const accesses = accessesByFunction.get(fn) ?? [];
    const nodes = getOwnNodes(fn.body as Node);
    const obstacle =
      fn.generator || (nodes.some(isSuspension) && !endsAtFirstAwait(method, role, nodes, cache))
        ? 'it awaits or yields'
        : findTryBlockObstacle(fn.body as Node, nodes, scopes);
    if (!obstacle) operations.push({ fn, role, name, accesses });
    else if (role === 'lookup' || role === 'store' || role === 'compute')
      return `its method ${name} cannot be instrumented, because ${obstacle}`;
    else if (role !== 'helper') {
      for (const [statement, inside] of Map.groupBy(accesses.filter(isMutation), ({ node }) =>
        findSynchronousStatement(node, fn),
      ))
        if (statement) operations.push({ fn, statement, role: 'other', name, accesses: inside });
    }
  }
  return operations;
}

/** Whether a lookup has read its entry by its first `await`, and afterwards changes the cache only through other methods. */
function endsAtFirstAwait(
  method: MethodSummary | undefined,
  role: Operation['role'],
  nodes: Node[],
  { indexes }: FoundCache,
): boolean {
  const suspensions = nodes.filter(isSuspension);
  if (
    !method ||
    (role !== 'lookup' && role !== 'compute') ||
    suspensions.some(({ type }) => type !== 'AwaitExpression')
  )
    return false;
  const [{ start }] = suspensions;
  const isLoop = ({ type, end }: Node): boolean => /^(For|While|DoWhile)/.test(type) && end > start;
  const own = method.tree.accesses.filter(({ store, frame }) => indexes.includes(store) && !frame.caller);
  return own.length > 0 && own.every(({ node }) => node.end <= start) && !nodes.some(isLoop);
}

function callsExternalHelper(method: MethodSummary, { methods, indexes }: FoundCache): boolean {
  const mutations = method.getAccesses(indexes, 'write', 'remove', 'reset');
  return mutations.some(
    ({ frame }) => frame.caller?.frame.fn === method.fn && !methods.some(({ fn }) => contains(fn, frame.fn)),
  );
}

function findSynchronousStatement(from: Node, fn: FunctionNode): Node | undefined {
  let node: Node | null | undefined = from;
  while (node && node !== fn && node.type !== 'ExpressionStatement') node = node.parent;
  return node && node !== fn && !getOwnNodes(node).some(isSuspension) ? node : undefined;
}

/** Returns every mutation of an index, and the reads whose key derives from a method's key. */
function findIndexAccesses({ methods, roles, indexes }: FoundCache): Access[] {
  const accesses = new Map<Node, Access>();
  for (const { fn, tree } of methods) {
    for (const access of tree.accesses)
      if (isMutation(access) && indexes.includes(access.store)) accesses.set(access.node, access);
    walk(fn.body as Node, (node) => {
      const access = parseAccess(node, tree.state);
      if (access && isMutation(access) && indexes.includes(access.store)) accesses.set(node, access);
    });
  }
  for (const [method, role] of roles) {
    for (const access of role === 'clear' ? [] : method.getKeyedAccesses(indexes, 'read', 'test'))
      accesses.set(access.node, access);
  }
  return [...accesses.values()];
}

/** Returns the methods, such as `touch` and `resize`, that change the list or the capacity through no other operation. */
function findOtherMutators(cache: FoundCache): MethodSummary[] {
  const { methods, roles, limit, indexes } = cache;
  const valueField = findValueField(cache);
  const getChangedNames = (
    method: MethodSummary,
    isIncluded: (fn: FunctionNode) => boolean,
  ): (string | undefined)[] =>
    [
      ...method.getPropertyAssignments(),
      ...method.getMutatingCalls(),
      ...method.tree.accesses.filter(({ kind }) => kind === 'reset'),
    ].flatMap(({ node, frame }) => {
      if (!isIncluded(frame.fn)) return [];
      if (node.type === 'AssignmentExpression') return getLastName(node.left) ?? [];
      return node.type === 'CallExpression' && node.callee.type === 'MemberExpression'
        ? (getLastName(node.callee.object) ?? [])
        : [];
    });
  const watchedNames = new Set([...roles.keys()].flatMap((method) => getChangedNames(method, () => true)));
  for (const name of [valueField, indexes[0].parent?.name]) if (name) watchedNames.add(name);
  if (typeof limit?.capacity === 'object') watchedNames.add(limit.capacity.name);
  const helpers = new Set([...roles.keys()].flatMap(({ tree }) => tree.steps.map(({ frame }) => frame.fn)));
  const isClient = ({ tree }: MethodSummary): boolean =>
    [...roles.keys()].some(({ fn }) => tree.steps.some(({ frame }) => frame.fn === fn));
  return methods.filter((method) => {
    if (helpers.has(method.fn)) return false;
    const isOwnOnly = isClient(method);
    return getChangedNames(method, (fn) => !isOwnOnly || fn === method.fn).some((name) =>
      watchedNames.has(name),
    );
  });
}
