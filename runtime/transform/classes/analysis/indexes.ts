import type { Node } from 'oxc-parser';
import { getLastName, getPropertyName } from '../../libraries/origin-resolver.js';
import { isFunction, walk } from '../../syntax.js';
import { getAlternatives, getAssignedValues } from './expressions.js';
import type { MethodSummary } from './method-summary.js';
import type { StateResolver, StateVariable } from './state.js';

const INDEX_CONSTRUCTOR = /^(Safe)?(Map|Set|Object|Array)$/;

/** Returns the stores that hold the values, among those that are read with a key. */
export function findIndexes(store: StateVariable, methods: MethodSummary[]): StateVariable[] {
  const isSibling = (other: StateVariable): boolean =>
    other.owner === store.owner && other.binding?.scope === store.binding?.scope;
  const stores = [
    ...new Set(
      methods.flatMap(({ tree }) => tree.accesses.filter(({ key }) => key).map((access) => access.store)),
    ),
  ].filter(isSibling);
  const publicMethods = methods.filter(({ isPublic }) => isPublic);
  const isRead = (index: StateVariable): boolean =>
    publicMethods.some((method) => method.getKeyedAccesses([index], 'read', 'test').length > 0);
  const getScore = (index: StateVariable): number => {
    const writes = publicMethods.flatMap((method) =>
      method.getKeyedAccesses([index], 'write').map((write) => method.getValueSources(write)),
    );
    const isReturned = publicMethods.some(({ resultSources }) => resultSources.has(index));
    return writes.length > 0 && isRead(index)
      ? 1 + Number(isReturned) * 2 + Number(writes.some((sources) => sources.has('value')))
      : 0;
  };
  const scores = new Map(stores.map((index) => [index, getScore(index)]));
  const best = Math.max(1, ...scores.values());
  const tied = stores.filter((index) => scores.get(index) === best);
  if (tied.length === 0) return [];
  const getReturned = (among: StateVariable[]): StateVariable[] =>
    publicMethods
      .map(({ resultSources }) => among.filter((index) => resultSources.has(index)))
      .reduce((a, b) => (b.length > a.length ? b : a));
  // A generation is assigned another one. It has no writes of its own.
  const isGeneration = (index: StateVariable): boolean =>
    isRead(index) &&
    methods.some((method) =>
      method
        .getAccesses([index], 'reset')
        .some(({ value }) => value && tied.includes(method.tree.state.resolve(value) as StateVariable)),
    );
  const generations = stores.filter((index) => !tied.includes(index) && isGeneration(index));
  // Segments are stores that one lookup method returns values from.
  const segments = getReturned(tied);
  const primary = segments.length > 1 ? segments : [tied.includes(store) ? store : tied[0]];
  return [...primary, ...generations].sort((a, b) => Number(isGeneration(a)) - Number(isGeneration(b)));
}

/** False for an instance of another class, whose `get` and `delete` may do anything. It may be a cache itself. */
export function isBuiltInStore(index: StateVariable, scope: Node[], state: StateResolver): boolean {
  const values = index.binding && !index.parent ? getAssignedValues(index.binding) : [];
  for (const root of index.owner ? scope : []) {
    walk(root, (node) => {
      const assignment = state.resolveAssignment(node);
      if (assignment?.variable === index) values.push(assignment.value);
      if (
        node.type === 'PropertyDefinition' &&
        node.value &&
        getPropertyName(node.key, node.computed) === index.name
      )
        values.push(node.value);
    });
  }
  const instances = values.flatMap(getAlternatives).filter((value) => value.type === 'NewExpression');
  return (
    instances.length === 0 ||
    instances.some((value) => {
      const declaration = state.owners.findDeclaration(value.callee);
      // `new Empty()` with a prototype-less constructor makes a plain dictionary.
      return declaration
        ? isFunction(declaration) && state.owners.resolveClass(declaration).members.length === 0
        : INDEX_CONSTRUCTOR.test(getLastName(value.callee) ?? '');
    })
  );
}
