import type { Node } from 'oxc-parser';
import { getInnerExpression, getLastName } from '../../libraries/origin-resolver.js';
import { parseAccess } from './accesses.js';
import type { Step } from './call-tree.js';
import { getAssignedExpression, getNumber } from './expressions.js';
import type { MethodSummary } from './method-summary.js';
import type { StateVariable } from './state.js';

/** What a method does to the entry that it finds. */
export interface Promotion {
  /** It reinserts the key, relinks a node, or moves the key in another collection. */
  reorders: boolean;
  /** The per-entry fields or stores that it increments. */
  incrementedNames: string[];
  /** It sets a boolean field of the entry. */
  setsFlag: boolean;
  /** It assigns another per-entry field, such as the time of the last use. */
  setsTimestamp: boolean;
}

export function findPromotion(method: MethodSummary, indexes: StateVariable[]): Promotion {
  const { flow, tree } = method;
  const promotion: Promotion = {
    reorders: false,
    incrementedNames: [],
    setsFlag: false,
    setsTimestamp: false,
  };
  const hasEntrySource = (step: Step): boolean =>
    [...flow.getSources(step)].some((source) => source !== 'value');
  // The removal of an expired entry also relinks nodes, so a node must be linked to something: `x.next = entry`.
  const assignments = method.getPropertyAssignments();
  const linksAndResults = new Set(
    [
      ...assignments.map(({ node }) => ('left' in node ? node.left : node)),
      ...method.results.map(({ node }) => node),
    ].map((node) => getLastName(node as Node)),
  );
  const isEntry = (step: Step): boolean =>
    hasEntrySource(step) &&
    flow.expand(step).some(({ node, frame }) => {
      if (node.type === 'NewExpression' || parseAccess(node, tree.state)?.kind === 'read') return true;
      // The entry may hold its node, as in `entry.node`.
      const isField = node.type === 'MemberExpression' && !linksAndResults.has(getLastName(node));
      return (
        isField &&
        flow
          .expand({ node: node.object, frame })
          .some((object) => parseAccess(object.node, tree.state)?.kind === 'read')
      );
    });
  const isNewObject = (step: Step): boolean =>
    flow.expand(step).every(({ node }) => node.type === 'ObjectExpression');
  const classifyWrite = (name: string, value: Node | undefined, frame: Step['frame']): void => {
    const values = value ? flow.expand({ node: value, frame }).map(({ node }) => node) : [];
    if (
      !value ||
      values.some(
        (node) => node.type === 'BinaryExpression' && node.operator === '+' && getNumber(node.right) === 1,
      )
    )
      promotion.incrementedNames.push(name);
    else if (values.every(isTrue)) promotion.setsFlag = true;
    else if (values.some(({ type }) => /^(Call|Update|Binary)Expression$/.test(type)))
      promotion.setsTimestamp = true;
  };

  for (const { node, frame } of assignments) {
    const isAssignment = node.type === 'AssignmentExpression';
    const target = getInnerExpression(isAssignment ? node.left : (node as { argument: Node }).argument);
    if (target.type !== 'MemberExpression' || isNewObject({ node: target.object, frame })) continue;
    const value = isAssignment && node.operator === '=' ? getAssignedExpression(node.right) : undefined;
    const name = getLastName(target.computed ? target.object : target) ?? '';
    if (value && isEntry({ node: value, frame })) promotion.reorders = true;
    else if (hasEntrySource({ node: target.computed ? target.property : target.object, frame }))
      classifyWrite(name, value, frame);
  }
  // A list's size is incremented too, after it was decremented.
  const decremented = assignments
    .flatMap(({ node }) =>
      node.type === 'UpdateExpression' && node.operator === '--'
        ? [node.argument]
        : node.type === 'AssignmentExpression' && node.operator === '-='
          ? [node.left]
          : [],
    )
    .map(getLastName);
  promotion.incrementedNames = promotion.incrementedNames.filter((name) => !decremented.includes(name));
  for (const access of tree.accesses) {
    const { kind, store, value, frame } = access;
    if (kind === 'reset' && value && isEntry({ node: value, frame })) promotion.reorders = true;
    if (kind !== 'write' || access.node.type !== 'CallExpression' || !value || indexes.includes(store))
      continue;
    if (hasEntrySource({ node: access.key as Node, frame })) classifyWrite(store.name, value, frame);
  }
  const isKeyed = (call: Step): boolean =>
    call.node.type === 'CallExpression' &&
    !/^(delete|remove\w*|unlink|detach)$/.test(getLastName(call.node.callee) ?? '') &&
    hasEntrySource(call);
  const isSplice = ({ node }: Step): boolean =>
    node.type === 'CallExpression' && getLastName(node.callee) === 'splice' && node.arguments.length < 3;
  const insertions = method.getMutatingCalls().filter((call) => isKeyed(call) && !isSplice(call));
  // `set` on another store than the index moves the key only after a `delete`.
  const movesKey = ({ node }: Step): boolean => {
    const access = parseAccess(node, tree.state);
    return !access || method.getAccesses([access.store], 'remove').length > 0;
  };
  const isReassigned = tree.accesses.some(
    ({ kind, value, frame }) =>
      kind === 'reset' && value && isArrayCopy(value) && hasEntrySource({ node: value, frame }),
  );
  promotion.reorders ||=
    insertions.some(movesKey) ||
    isReassigned ||
    method
      .getKeyedAccesses(indexes, 'write')
      .some(({ store }) => method.getKeyedAccesses([store], 'remove').length > 0);
  return promotion;
}

const isArrayCopy = (node: Node): boolean =>
  node.type === 'ArrayExpression' ||
  (node.type === 'CallExpression' && getLastName(node.callee) === 'concat');

const isTrue = (node: Node): boolean =>
  (node.type === 'Literal' && (node.value === true || node.value === 1)) ||
  (node.type === 'UnaryExpression' && node.operator === '!');

export const isPromoting = (promotion: Promotion): boolean =>
  promotion.reorders ||
  promotion.setsFlag ||
  promotion.setsTimestamp ||
  promotion.incrementedNames.length > 0;
