// Finds the keyed stores from which something is removed, and the functions that use each.

import type { Node } from 'oxc-parser';
import { getLastName, getPropertyName } from '../../libraries/origin-resolver.js';
import {
  contains,
  type FunctionNode,
  findEnclosingFunction,
  getOutermostWrapper,
  isFunction,
  walk,
} from '../../syntax.js';
import { parseAccess } from './accesses.js';
import { MAX_HELPER_NODE_COUNT } from './call-tree.js';
import { findHostFunction, getFunctionNodes, getHolderBinding, getReturnValues } from './expressions.js';
import type { StateResolver, StateVariable } from './state.js';

export interface CandidateFunction {
  fn: FunctionNode;
  /** The property under which it is exposed, or else its own name. */
  name: string;
  /** It is a property of an object or an export, and not private. */
  isExposed: boolean;
}

/** Returns the stores that are removed from or reset by an expression that contains one of the sorted `offsets`. */
export function findTrimmedStores(
  program: Node,
  offsets: number[],
  state: StateResolver,
): Set<StateVariable> {
  const stores = new Set<StateVariable>();
  let next = 0;
  walk(program, (node) => {
    while (offsets[next] < node.start) next++;
    if (!(offsets[next] < node.end)) return false;
    const access = parseAccess(node, state);
    const isTrim = access?.kind === 'remove' || (access?.kind === 'reset' && !isFunction(access.value));
    if (isTrim && findEnclosingFunction(node)) stores.add(access.store);
    return true;
  });
  return stores;
}

/** Returns the methods of the classes that have `store` as a field, or the functions that close over it. */
export function findCandidateFunctions(store: StateVariable, state: StateResolver): CandidateFunction[] {
  const { owner, binding } = store;
  if (owner) {
    return [owner, ...state.hierarchy.getDescendants(owner)]
      .flatMap(({ members }) => members)
      .filter(({ kind }) => kind !== 'constructor')
      .map(({ fn, name, kind }) => {
        const isHidden =
          /^[#_]|_$/.test(name) ||
          kind !== 'method' ||
          /^(private|protected)$/.test((fn.parent as { accessibility?: string }).accessibility ?? '');
        return { fn, name, isExposed: !isHidden };
      });
  }
  if (!binding || binding.kind === 'import') return [];
  const scope = binding.scope.node;
  const findUsers = (references: Node[]): FunctionNode[] =>
    references
      .map(findHostFunction)
      .filter((fn) => fn !== undefined && fn !== scope && contains(scope, fn)) as FunctionNode[];
  const direct = new Set(findUsers(binding.references));
  // A method may reach the store through a helper only.
  const callers = [...direct].flatMap((fn) =>
    findUsers(getHolderBinding(fn, state.scopes)?.references ?? []),
  );
  return [...new Set([...direct, ...callers])].map((fn) => describeClosure(fn, state));
}

/** A store that more functions access is not the private state of a cache. */
const MAX_ACCESSOR_COUNT = 40;

/**
 * Returns the candidates that access `store` or call one that does. Returns none if no function writes a key and another
 * reads one: most stores fail this check, which is much cheaper than the analysis of call trees.
 */
export function selectStoreUsers(
  candidates: CandidateFunction[],
  store: StateVariable,
  state: StateResolver,
): CandidateFunction[] {
  const kindsByFunction = new Map<CandidateFunction, string[]>();
  for (const candidate of candidates) {
    const kinds = getFunctionNodes(candidate.fn).flatMap((node) => {
      const access = parseAccess(node, state);
      return access?.store === store ? access.kind : [];
    });
    if (kinds.length > 0) kindsByFunction.set(candidate, kinds);
  }
  const kinds = new Set([...kindsByFunction.values()].flat());
  const isKeyed = kinds.has('write') && (kinds.has('read') || kinds.has('test'));
  if (
    !isKeyed ||
    ![...kindsByFunction].some(([{ fn }, own]) => mayBeLookup(fn, own)) ||
    kindsByFunction.size > MAX_ACCESSOR_COUNT
  )
    return [];
  const users = new Set(kindsByFunction.keys());
  for (let depth = 0; depth < 2; depth++) {
    const names = new Set(
      [...users].flatMap(({ fn, name }) => [name, getHolderBinding(fn, state.scopes)?.name ?? name]),
    );
    for (const candidate of users.size < MAX_ACCESSOR_COUNT ? candidates : []) {
      const nodes = getFunctionNodes(candidate.fn);
      // A string names the method in a lowered `super` call.
      const isCaller =
        nodes.length <= MAX_HELPER_NODE_COUNT &&
        nodes.some((node) => names.has(getPropertyName(node, false) as string));
      if (isCaller) users.add(candidate);
    }
  }
  return candidates.filter((candidate) => users.has(candidate));
}

function describeClosure(fn: FunctionNode, { scopes }: StateResolver): CandidateFunction {
  const binding = getHolderBinding(fn, scopes);
  for (const use of [fn, ...(binding?.references ?? [])]) {
    const value = getOutermostWrapper(use);
    const { parent } = value;
    let name: string | undefined;
    if (parent && 'key' in parent && 'value' in parent && parent.value === value)
      name = getPropertyName(parent.key, 'computed' in parent && parent.computed);
    else if (parent?.type === 'AssignmentExpression' && parent.left.type === 'MemberExpression')
      name = getLastName(parent.left);
    if (name !== undefined) return { fn, name, isExposed: !/^[#_]/.test(name) };
  }
  return { fn, name: binding?.name ?? '', isExposed: false };
}

function mayBeLookup(fn: FunctionNode, accessKinds: string[]): boolean {
  const hasRead = accessKinds.includes('read') || accessKinds.includes('test');
  return (
    hasRead &&
    fn.params.length > 0 &&
    getReturnValues(fn).length > 0 &&
    getFunctionNodes(fn).length <= MAX_HELPER_NODE_COUNT
  );
}
