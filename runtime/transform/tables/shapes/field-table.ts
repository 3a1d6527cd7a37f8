// A recursion over objects may keep each result on its object: `if (node.height) return node.height`.

import type { Node } from 'oxc-parser';
import { contains, findCalls, unwrap } from '../../syntax.js';
import { type Cell, CellResolver } from '../cells/cell-resolver.js';
import type { FoundTable } from '../detection/find-table.js';
import { findPlainTable } from '../detection/plain-table.js';
import type { FunctionBody } from '../function-body.js';
import { getMemberName } from '../function-name.js';

/** Resolves `node.name` to a cell whose table is the property `name`, and whose key is `node`. */
class FieldResolver extends CellResolver {
  protected override getAccessedCell(node: Node): Cell | undefined {
    if (node.type !== 'MemberExpression' || node.computed || node.property.type !== 'Identifier')
      return undefined;
    const holder = unwrap(node.object);
    const binding = this.body.getLocalBinding(holder);
    const isOwn =
      holder.type === 'ThisExpression' || (binding?.kind === 'parameter' && binding.writes.length === 0);
    return isOwn ? { root: node.property, steps: [{ key: holder, isMap: true }] } : undefined;
  }
}

/** Returns the calls of the function's own method name on other objects, such as `this.left.getHeight()`. */
function findCallsOnOtherObjects(body: FunctionBody): Node[] {
  const name = getMemberName(body);
  if (name === undefined) return [];
  return findCalls(body.body).filter(({ callee }) => {
    const member = unwrap(callee);
    return (
      member.type === 'MemberExpression' &&
      !/^(This|Super)/.test(member.object.type) &&
      body.getText(member.property) === name
    );
  });
}

export function findFieldTable(body: FunctionBody, selfCalls: Node[]): FoundTable | undefined {
  const otherCalls = findCallsOnOtherObjects(body);
  if (selfCalls.length + otherCalls.length === 0) return undefined;
  const cells = new FieldResolver(body);
  const found = findPlainTable(cells, cells.findStores(), () => [...selfCalls, ...otherCalls]);
  if (!found) return undefined;
  const { cell, stores } = found;
  const calls = cell.steps[0].key.type === 'ThisExpression' ? otherCalls : selfCalls;
  const isCell = (node: Node): boolean => cells.isSameCell(cells.getReadCell(node), cell);
  // A function that recurses into the field edits a structure, as in `node.left = insert(node.left, key)`.
  if (calls.length === 0 || calls.some((call) => body.dependsOn(call, isCell))) return undefined;
  const isResult = ({ node }: { node: Node }): boolean =>
    calls.some((call) => contains(node, call) || call.end <= node.start);
  const returnsField = body.getReturnValues().some(isCell);
  if (!returnsField || !stores.some(isResult)) return undefined;
  return { ...found, storage: { type: 'field', name: body.getText(cell.root) } };
}
