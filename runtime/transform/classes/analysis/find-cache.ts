// A cache is a keyed store that a lookup method reads and a store method writes, and that loses other entries when a
// size exceeds a limit. An emitter or a registry removes only the key that it is given, and a queue has no lookup.

import type { Node } from 'oxc-parser';
import type { ClassSpec, MethodRole } from '../../../capture/classes/class-spec.js';
import { getLastName } from '../../libraries/origin-resolver.js';
import { isFunction } from '../../syntax.js';
import { getFunctionName } from '../../tables/function-name.js';
import { CallTree } from './call-tree.js';
import type { CalleeResolver } from './callees.js';
import { type CandidateFunction, findCandidateFunctions, selectStoreUsers } from './candidates.js';
import { type Counters, collectCounters } from './counters.js';
import { findIndexes, isBuiltInStore } from './indexes.js';
import { MethodSummary } from './method-summary.js';
import { inferPolicy } from './policy.js';
import { findPromotion } from './promotion.js';
import { assignRoles, isMemoTable } from './roles.js';
import { type SizeLimit, SizeLimitFinder } from './size-limit.js';
import type { StateVariable } from './state.js';

interface Candidate {
  name: string;
  /** The class, the object literal, or the scope of the closure variables. */
  node: Node;
  /** One store, or several of which the young generation is the first. */
  indexes: StateVariable[];
  /** Every function that may use the state. */
  methods: MethodSummary[];
  roles: Map<MethodSummary, MethodRole>;
}

export interface FoundCache extends Candidate {
  lookup: MethodSummary;
  limit?: SizeLimit;
  /** The store method does not enforce the limit. */
  isSoft: boolean;
  policy: ClassSpec['policy'];
}

const CACHE_NAME = /cache|lru|lfu|memo/i;
/** A longer function is a bundle's wrapper, whose classes are not all the cache's. */
const MAX_SCOPE_LENGTH = 50_000;
/** A longer lookup changes so much that some of it looks like a promotion. */
const MAX_LOOKUP_STEP_COUNT = 800;

/** Returns the cache that `store` belongs to, if there is one. */
export function findCache(store: StateVariable, resolver: CalleeResolver): FoundCache | undefined {
  const { state } = resolver;
  const functions = findCandidateFunctions(store, state);
  const users = selectStoreUsers(functions, store, state);
  if (users.length < 2) return undefined;
  const node = store.owner?.node ?? (store.binding?.scope.node as Node);
  const name =
    (node.type === 'Program' ? undefined : (getLastName(node) ?? getFunctionName(node))) ?? store.name;
  const isOwnScope = (store.owner || isFunction(node)) && node.end - node.start < MAX_SCOPE_LENGTH;
  const scope = [...(isOwnScope ? [node] : []), ...functions.map(({ fn }) => fn)];

  if (!isBuiltInStore(store, scope, state)) return undefined;
  const createTree = ({ fn }: CandidateFunction): CallTree => new CallTree(fn, resolver, scope);
  const trees = users.map(createTree);
  // If the exposed functions are not a whole cache, as in a module that uses its own, every function may be a method.
  for (const isOpen of users.every(({ isExposed }) => isExposed) ? [false] : [false, true]) {
    const methods = users.map(
      (user, index) => new MethodSummary(trees[index], user.name, user.isExposed || isOpen),
    );
    const indexes = findIndexes(store, methods);
    if (!indexes.includes(store) || isMemoTable(methods, indexes)) continue;
    const found = matchCache({ name, node, indexes, methods, roles: assignRoles(methods, indexes) });
    if (!found) continue;

    for (const other of functions.filter((candidate) => !users.includes(candidate)))
      methods.push(new MethodSummary(createTree(other), other.name, other.isExposed));
    return found;
  }
  return undefined;
}

/** Returns the first method that evicts under a size limit, and the limit. One on the entry count is preferred. */
function findTrimmer(
  methods: MethodSummary[],
  indexes: StateVariable[],
): { trimmer?: MethodSummary; limit?: SizeLimit } {
  const counters: Counters = new Map();
  for (const { flow } of methods) collectCounters(flow, counters, indexes[0]);
  for (const trimmer of methods) {
    const finder = new SizeLimitFinder(trimmer.flow, counters);
    const limits = trimmer.getTrims(indexes).flatMap((trim) => finder.findLimits(trim));
    const known = limits.filter(({ capacity }) => capacity !== undefined);
    if (limits.length > 0)
      return { trimmer, limit: known.find(({ isWeight }) => !isWeight) ?? known[0] ?? limits[0] };
  }
  return {};
}

function matchCache(candidate: Candidate): FoundCache | undefined {
  const { name, indexes, methods, roles } = candidate;
  const getMethods = (role: MethodRole): MethodSummary[] =>
    methods.filter((method) => roles.get(method) === role);
  const stores = getMethods('store');
  const isSet = stores.every((method) =>
    method.getKeyedAccesses(indexes, 'write').every(({ value }) => !value),
  );
  const lookups = [
    ...getMethods('lookup'),
    ...getMethods('compute'),
    ...(isSet ? getMethods('has') : []),
  ].filter(({ tree, name }) => name === 'get' || tree.steps.length <= MAX_LOOKUP_STEP_COUNT);
  if (lookups.length === 0 || stores.length === 0) return undefined;

  const { trimmer = stores[0], limit } = findTrimmer([...new Set([...stores, ...methods])], indexes);
  const trims = trimmer.getTrims(indexes);
  const isSoft = !stores.includes(trimmer);
  const lookup = lookups.find((method) => findPromotion(method, indexes).reorders) ?? lookups[0];
  const promotion = findPromotion(lookup, indexes);
  const isResetOnly = trims.every(({ kind }) => kind === 'reset');
  const isTwoGeneration = indexes.length === 2 && isResetOnly;
  // A lookup that also returns from a store that is never trimmed belongs to a registry.
  if (!indexes.every((index) => trims.some(({ store }) => store === index))) return undefined;
  // A cache has all four properties. One that is missing must be made up for by a promotion or by a name.
  const missingCount = [
    !isSoft,
    limit?.capacity !== undefined,
    stores.some(({ storesValue }) => storesValue),
    isTwoGeneration || (indexes.length === 1 && !isResetOnly),
  ].filter((isPresent) => !isPresent).length;
  const isNamed = CACHE_NAME.test(name) || indexes.some((index) => CACHE_NAME.test(index.name));
  const isBounded = limit !== undefined || promotion.reorders;
  if (!isBounded || missingCount > Number(promotion.reorders) + Number(isNamed)) return undefined;

  if (roles.get(lookup) === 'has') roles.set(lookup, 'lookup');
  const hasOnePolicy = indexes.length === 1 && !isResetOnly && !hasSiblingOverrides(candidate);
  const policy = hasOnePolicy ? inferPolicy(promotion, trimmer, name) : undefined;
  return { ...candidate, lookup, limit, isSoft, policy: isTwoGeneration ? 'two-generation' : policy };
}

/** Sibling subclasses share their superclass's descriptor, although each may have a policy of its own. */
function hasSiblingOverrides({ indexes: [{ owner }], methods }: Candidate): boolean {
  const subclasses = owner ? methods[0].tree.state.hierarchy.getDescendants(owner) : [];
  const helpers = new Set(
    methods.flatMap(({ tree }) =>
      tree.steps.filter(({ frame }) => frame.caller).map(({ frame }) => frame.fn),
    ),
  );
  return (
    subclasses.filter(({ members }) => members.some(({ fn, name }) => name === 'get' || helpers.has(fn)))
      .length > 1
  );
}
