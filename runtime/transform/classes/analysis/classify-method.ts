import type { Node } from 'oxc-parser';
import type { MethodRole } from '../../../capture/classes/class-spec.js';
import { getLastName } from '../../libraries/origin-resolver.js';
import { getCallStack, type Step } from './call-tree.js';
import { getParameters } from './expressions.js';
import { getGuards } from './guards.js';
import type { MethodSummary } from './method-summary.js';
import { findPromotion } from './promotion.js';
import type { StateVariable } from './state.js';

// Names decide only between roles that the structure allows.
export const LOOKUP_NAME = /^(get|read|lookup|retrieve|getItem|getValue)$/i;
export const STORE_NAME =
  /^[_#]*(set|put|add|insert|store|write|save|cache|remember|update|upsert|replace)(?!OrGet)/i;
const DELETE_NAME =
  /^[_#]*(del|remove|invalidate|evict|take|pop|unset|drop|erase|forget|release|expire|clear)/i;
const HAS_NAME = /^(has|contains|exists|includes|is[A-Z])/;

const isBoolean = (node: Node): boolean =>
  (node.type === 'Literal' && typeof node.value === 'boolean') ||
  (node.type === 'UnaryExpression' && /^(!|delete)$/.test(node.operator)) ||
  (node.type === 'BinaryExpression' && /^([!=]==?|[<>]=?|in)$/.test(node.operator));

function isRepeated(step: Step): boolean {
  return getCallStack(step).some(({ node: start, frame }) => {
    for (let node = start.parent; node && node !== frame.fn; node = node.parent) {
      const isIteration =
        node.type === 'CallExpression' &&
        /^(map|forEach|filter|reduce)$/.test(getLastName(node.callee) ?? '');
      if (
        /^For(In|Of)?Statement$/.test(node.type) ||
        (isIteration && start.start > (node as { callee: Node }).callee.end)
      )
        return true;
    }
    return false;
  });
}

/** Returns the role that the structure of `method` suggests, whatever the other methods are. */
export function classifyMethod(method: MethodSummary, indexes: StateVariable[]): MethodRole | undefined {
  const { name, results, resultSources, tree } = method;
  const reads = method.getKeyedAccesses(indexes, 'read', 'test');
  const writes = method.getKeyedAccesses(indexes, 'write');
  const removals = method.getKeyedAccesses(indexes, 'remove');
  // The first argument of `getMany` or `setAll` is a collection of keys.
  if (reads.length + writes.length > 0 && [...reads, ...writes].every(isRepeated)) return undefined;
  const values = results.filter(
    ({ node }) =>
      !isBoolean(node) &&
      node.type !== 'ThisExpression' &&
      !tree.accesses.some(
        (access) => access.node === node && (access.kind === 'test' || access.kind === 'remove'),
      ),
  );
  const returnsEntry =
    reads.length > 0 && values.length > 0 && indexes.some((index) => resultSources.has(index));
  const written = writes.map((write) => method.getValueSources(write));

  if (writes.length > 0) {
    const isComputed = written.some((sources) => sources.has('computed') || sources.has('value'));
    if (returnsEntry && isComputed && !STORE_NAME.test(name) && !isReinsertion(method, indexes))
      return 'compute';
    if (method.storesValue && !(returnsEntry && LOOKUP_NAME.test(name))) return 'store';
    // The entry is derived from the only argument, as in a Set of keys.
    const isNewEntry = written.some((sources) => !indexes.some((index) => sources.has(index)));
    if (isNewEntry && !returnsEntry && !LOOKUP_NAME.test(name) && !HAS_NAME.test(name)) return 'store';
  }
  if (removals.length > 0 && writes.length === 0) {
    // A lookup removes its entry only if a further condition holds, such as that it has expired.
    const isConditional = removals.every((removal) =>
      getGuards(removal).some((guard) =>
        method.flow.expand(guard).some(({ node }) => !isPresenceTest(node, method)),
      ),
    );
    const isQuery = LOOKUP_NAME.test(name) || HAS_NAME.test(name) || (isConditional && results.length > 0);
    if (DELETE_NAME.test(name) || !isQuery) return 'delete';
  }
  if (reads.length > 0 && results.length > 0 && !STORE_NAME.test(name)) {
    if (returnsEntry) return 'lookup';
    // It may return the value from the front of the list, or only whether a Set has the key.
    if (
      LOOKUP_NAME.test(name) ||
      (!HAS_NAME.test(name) && values.length > 0 && findPromotion(method, indexes).reorders)
    )
      return 'lookup';
    if (values.length === 0 && (HAS_NAME.test(name) || !method.changesState)) return 'has';
  }
  const isUnconditionalReset = method
    .getAccesses(indexes, 'reset')
    .some((reset) => getGuards(reset).length === 0);
  const removesEntries = method.getAccesses(indexes, 'reset', 'remove').length > 0;
  const isClear = /^(clear|reset|flush|purge|removeAll|deleteAll|empty)(All|Cache)?$/.test(name)
    ? removesEntries
    : isUnconditionalReset && writes.length === 0;
  return isClear && (name === 'clear' ? removals.length === 0 : getParameters(method.fn).length === 0)
    ? 'clear'
    : undefined;
}

/** Whether every write stores the entry that was found, perhaps in a new node. */
function isReinsertion(method: MethodSummary, indexes: StateVariable[]): boolean {
  return method.getKeyedAccesses(indexes, 'write').every((write) => {
    const values = write.value ? method.flow.expand({ node: write.value, frame: write.frame }) : [];
    return values.every((value) => indexes.some((index) => method.flow.getSources(value).has(index)));
  });
}

function isPresenceTest(node: Node, method: MethodSummary): boolean {
  if (node.type === 'UnaryExpression') return isPresenceTest(node.argument, method);
  if (node.type === 'BinaryExpression') return /^([!=]==?|in)$/.test(node.operator);
  return node.type !== 'CallExpression' || method.tree.accesses.some((access) => access.node === node);
}
