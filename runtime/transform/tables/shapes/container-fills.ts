// A function may store a container, or find an empty one in its cell, and then fill it in place.

import type { Node } from 'oxc-parser';
import { type NodeType, selectNodes } from '../../node-list.js';
import { contains, unwrap } from '../../syntax.js';
import { type CellResolver, parseMethodCall, type Store } from '../cells/cell-resolver.js';
import type { Lookup } from '../cells/lookups.js';

const FILLING_METHOD = /^(push|unshift|add|set)$/;

/** Returns the object that `node` modifies, as in `object.push(…)` or `object.count += …`. */
function getModifiedObject(node: Node): Node | undefined {
  const isCall = node.type === 'CallExpression';
  if (!isCall && node.type !== 'AssignmentExpression') return undefined;
  const member = unwrap(isCall ? node.callee : node.left);
  if (member.type !== 'MemberExpression' || member.object.type === 'Super') return undefined;
  const isFillingCall = !member.computed && FILLING_METHOD.test(member.property.name);
  return !isCall || isFillingCall ? member.object : undefined;
}

const mayModify = (node: Node, type: NodeType): boolean =>
  (type === 'CallExpression' || type === 'AssignmentExpression') && getModifiedObject(node) !== undefined;

/** Returns the function's modifications of a container in a cell, and its appends to an array, as stores. */
export function findIndirectStores(cells: CellResolver): Store[] {
  return selectNodes(cells.body.body, mayModify).flatMap((node) => {
    const object = getModifiedObject(node) as Node;
    const cell = cells.getReadCell(object);
    const stores: Store[] = cell ? [{ node, cell, value: undefined, deletes: false, form: 'fill' }] : [];
    const call = parseMethodCall(node);
    if (call?.name !== 'push' || call.args.length !== 1) return stores;
    // The call stands in for the index, which the source does not name.
    const steps = [...(cell?.steps ?? []), { key: node, isMap: false }];
    const appended = { root: cell?.root ?? object, steps };
    return [...stores, { node, cell: appended, value: call.args[0], deletes: false, form: 'append' }];
  });
}

/** Whether a miss stores a container, and then recurses and modifies it. */
export function fillsAfterStore(
  { cell, missBranch }: Lookup,
  stores: Store[],
  cells: CellResolver,
  calls: Node[],
): boolean {
  const { body } = cells;
  return stores.some((store) => {
    if (!store.value || !cells.isSameCell(store.cell, cell)) return false;
    const isLater = (node: Node): boolean =>
      node.start >= store.node.end && (!missBranch || contains(missBranch, node));
    const variable = body.getLocalBinding(store.value);
    const isContainer = (object: Node): boolean =>
      cells.isSameCell(cells.getReadCell(object), cell) ||
      (!!variable && body.getLocalBinding(object) === variable);
    return (
      calls.some(isLater) &&
      selectNodes(body.body, mayModify).some(
        (node) => isLater(node) && isContainer(getModifiedObject(node) as Node),
      )
    );
  });
}
