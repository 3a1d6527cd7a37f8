import type { Node } from 'oxc-parser';
import type { MethodRole } from '../../../capture/classes/class-spec.js';
import type { Access } from './accesses.js';
import { classifyMethod, LOOKUP_NAME, STORE_NAME } from './classify-method.js';
import { getParameters } from './expressions.js';
import type { MethodSummary } from './method-summary.js';
import { findPromotion, isPromoting } from './promotion.js';
import type { StateVariable } from './state.js';

/** The accesses that make up a role, other than that of a query. */
const ACCESS_KINDS: Partial<Record<MethodRole, Access['kind'][]>> = {
  store: ['write'],
  compute: ['write'],
  delete: ['remove'],
  clear: ['reset', 'remove'],
};

/** Whether one function reads, computes and stores every entry. Its callers only use a memo table. */
export function isMemoTable(methods: MethodSummary[], indexes: StateVariable[]): boolean {
  const writers = new Set(
    methods.flatMap((method) => method.getAccesses(indexes, 'write').map(({ frame }) => frame.fn)),
  );
  const writer = writers.size === 1 && methods.find(({ fn }) => writers.has(fn));
  return !!writer && classifyMethod(writer, indexes) === 'compute';
}

/** Returns the role of each method that needs hooks. A method that only calls the others needs none. */
export function assignRoles(
  methods: MethodSummary[],
  indexes: StateVariable[],
): Map<MethodSummary, MethodRole> {
  const roles = new Map(
    methods.map((method) => [method, method.isPublic ? classifyMethod(method, indexes) : undefined]),
  );
  const publicFunctions = new Set(methods.filter((method) => roles.get(method)).map(({ fn }) => fn));
  /** Returns whether `method` makes an access of these kinds itself, and not through another public method. */
  const accessesDirectly = (method: MethodSummary, role: MethodRole): boolean => {
    const kinds = ACCESS_KINDS[role] ?? ['read', 'test'];
    return method.getAccesses(indexes, ...kinds).some(({ frame }) => {
      for (let inner = frame; inner.caller; inner = inner.caller.frame)
        if (publicFunctions.has(inner.fn)) return false;
      return true;
    });
  };
  const assigned = new Map<MethodSummary, MethodRole>();
  for (const [method, suggested] of roles) {
    const isStandardName = /^(get|set|put|has|delete|clear)$/.test(method.name) && suggested !== 'compute';
    // A `getOrSet` that calls the store method, but reads the index itself, is still an access.
    const isOwn =
      suggested &&
      (isStandardName ||
        accessesDirectly(method, suggested) ||
        (suggested === 'compute' && accessesDirectly(method, 'lookup')));
    if (isOwn) assigned.set(method, suggested);
  }
  demoteSecondaryMethods(assigned, indexes);
  return assigned;
}

/** Beside `get` and `set`, methods such as `getExpiry` and `load` have the same structure, but are no use of an entry. */
function demoteSecondaryMethods(roles: Map<MethodSummary, MethodRole>, indexes: StateVariable[]): void {
  const getMethods = (role: MethodRole): MethodSummary[] =>
    [...roles.keys()].filter((method) => roles.get(method) === role);
  const lookups = getMethods('lookup');
  const candidates = lookups.filter(({ name }) => !/peek/i.test(name));
  const counted = candidates.filter(
    (method) =>
      LOOKUP_NAME.test(method.name) ||
      isPromoting(findPromotion(method, indexes)) ||
      method.getKeyedAccesses(indexes, 'write').length > 0,
  );
  for (const method of lookups)
    if (!counted.includes(method) && (counted.length > 0 || method !== candidates[0]))
      roles.set(method, 'peek');
  for (const method of getMethods('delete')) if (takesNode(method, indexes)) roles.set(method, 'other');
  const stores = getMethods('store');
  const primary = stores.filter((method) => !takesNode(method, indexes));
  const isStandard = primary.some(({ name }) => name === 'set' || name === 'put');
  for (const method of primary.length > 0 ? stores : []) {
    if (!primary.includes(method) || (isStandard && !STORE_NAME.test(method.name)))
      roles.set(method, 'other');
  }
}

/** Whether the key is a field of the first argument, as in the list helpers `add(node)` and `remove(node)`. */
function takesNode(method: MethodSummary, indexes: StateVariable[]): boolean {
  const keys = method
    .getKeyedAccesses(indexes, 'read', 'test', 'write', 'remove')
    .flatMap(({ key, frame }) => method.flow.expand({ node: key as Node, frame }));
  return getParameters(method.fn).length === 1 && keys.every(({ node }) => node.type === 'MemberExpression');
}
