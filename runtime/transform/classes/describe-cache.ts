import type { Node } from 'oxc-parser';
import type { ClassSpec, RootSpec } from '../../capture/classes/class-spec.js';
import { readPolicyName } from '../../capture/classes/policy-names.js';
import { getLastName } from '../libraries/origin-resolver.js';
import type { SourceModule } from '../source-module.js';
import { isFunction } from '../syntax.js';
import type { Step } from './analysis/call-tree.js';
import { getConstantValue } from './analysis/expressions.js';
import type { FoundCache } from './analysis/find-cache.js';
import type { StateVariable } from './analysis/state.js';

const MAX_ROOTS = 24;

/** Returns the state that the lookup and store methods use, indexes first. */
export function findRoots({ indexes, roles, lookup }: FoundCache): StateVariable[] {
  const { state } = lookup.tree;
  const [{ owner, binding }] = indexes;
  const family = owner
    ? [owner, ...state.hierarchy.getAncestors(owner), ...state.hierarchy.getDescendants(owner)]
    : [];
  const roots = new Set(indexes);
  for (const [{ tree }, role] of roles) {
    for (const { node } of /^(lookup|store|compute|clear)$/.test(role) ? tree.steps : []) {
      let variable = state.resolve(node);
      // The siblings of an index at `state.map` are `state.head` and `state.tail`.
      while (variable?.parent && variable.parent !== indexes[0].parent) variable = variable.parent;
      if (!variable || variable === indexes[0].parent) continue;
      const value = getConstantValue(variable.binding);
      const isCode =
        variable.binding?.kind === 'import' || isFunction(value) || value?.type.startsWith('Class');
      const isOwn = variable.owner
        ? family.includes(variable.owner)
        : variable.binding?.scope === binding?.scope;
      if (isOwn && !isCode) roots.add(variable);
    }
  }
  return [...roots].slice(0, MAX_ROOTS);
}

/** Whether a method puts the key itself into `root`, an array or another Set or Map than the index. */
function receivesKey(root: StateVariable, { roles }: FoundCache): boolean {
  return [...roles.keys()].some((method) => {
    const { state } = method.tree;
    const isKey = (node: Node, frame: typeof method.tree.root): boolean =>
      method.flow
        .expand({ node, frame })
        .some(
          (value) =>
            !/^(Object|Array|New)Expression$/.test(value.node.type) &&
            method.flow.getSources(value).has('key'),
        );
    return method
      .getMutatingCalls()
      .some(
        ({ node, frame }) =>
          node.type === 'CallExpression' &&
          node.callee.type === 'MemberExpression' &&
          /^(push|unshift|add|set)$/.test(getLastName(node.callee) ?? '') &&
          state.resolve(node.callee.object) === root &&
          node.arguments.length > 0 &&
          isKey(node.arguments[0], frame),
      );
  });
}

/** Returns `value` for a lookup that ends in `return node.value`. */
export function findValueField({ lookup, indexes }: FoundCache): string | undefined {
  const { flow, tree } = lookup;
  const isSlotRead = ({ node }: Step): boolean =>
    tree.accesses.some((access) => access.node === node && !indexes.includes(access.store));
  // The values are in an array of their own.
  if (lookup.results.some(isSlotRead)) return undefined;
  for (const { node, frame } of lookup.results) {
    if (node.type !== 'MemberExpression' || tree.accesses.some((access) => access.node === node)) continue;
    const sources = flow.getSources({ node: node.object, frame });
    if (indexes.some((index) => sources.has(index))) return getLastName(node);
  }
  return undefined;
}

/** Returns the descriptor of `cache`, without its methods. */
export function describeCache(cache: FoundCache, roots: StateVariable[], module: SourceModule): ClassSpec {
  const { name, indexes, limit, policy } = cache;
  const { file } = module;
  const start =
    cache.node.type === 'Program' ? (indexes[0].binding?.identifier.start ?? 0) : cache.node.start;
  const { owner } = indexes[0];
  const limitOwner = typeof limit?.capacity === 'object' ? limit.capacity.owner : undefined;
  const isInSubclass =
    owner && limitOwner && cache.lookup.tree.state.hierarchy.getAncestors(limitOwner).includes(owner);
  const describeRoot = (root: StateVariable): RootSpec => ({
    name: root.name,
    isField: root.isPublicField || undefined,
    role: indexes.includes(root) ? 'index' : receivesKey(root, cache) ? 'order' : undefined,
  });
  return {
    metadata: module.toOriginalSite(
      { name, place: module.getLocation(start), dependency: file.dependency },
      cache.node,
    ),
    roots: roots.map(describeRoot),
    methods: [],
    capacity:
      limit?.capacity === undefined
        ? undefined
        : {
            isWeight: limit.isWeight || undefined,
            isSoft: cache.isSoft || undefined,
            isInSubclass: isInSubclass || undefined,
          },
    policy,
    ...readPolicyName(name),
    valueField: findValueField(cache),
  };
}
