import type { Node } from 'oxc-parser';
import type { Binding } from '../../scopes.js';
import { contains, type Identifier } from '../../syntax.js';
import type { FoundTable } from '../detection/find-table.js';
import { findSelfCalls } from '../function-name.js';

const LOGGING_CALLEE = /^(console|log|logger|debug|trace)\b/;

/**
 * Returns the indexes of the parameters that the result may depend on. Any other is only put in the key, logged,
 * modified, or passed on in its own position, as an accumulator or a depth is.
 */
export function findResultParameters(found: FoundTable, parameters: Identifier[]): number[] | undefined {
  const { body } = found.cells;
  const keys = [...found.lookups, ...found.stores].flatMap(({ cell }) => cell.steps.map(({ key }) => key));
  const cellReads = body.nodes.flatMap((node) => {
    const cell =
      node.type === 'Identifier'
        ? undefined
        : (found.cells.getTestedCell(node) ?? found.cells.getReadCell(node));
    return cell && found.cells.isSameExpression(cell.root, found.cell.root)
      ? cell.steps.map(({ key }) => key)
      : [];
  });
  const statements = body.nodes.filter(
    (node) => node.type === 'ExpressionStatement' && node.expression.type === 'CallExpression',
  );
  const calls = findSelfCalls(body);
  const indexes = parameters.flatMap((parameter, index) => {
    const position = body.fn.params.findIndex((candidate) => contains(candidate, parameter));
    const harmless: Node[] = [
      ...keys,
      ...cellReads,
      ...calls.flatMap((call) => (call.type === 'CallExpression' && call.arguments[position]) || []),
      ...statements.filter((node) => {
        const text = body.getText(node);
        return (
          LOGGING_CALLEE.test(text) ||
          ['push', 'pop'].some((name) => text.startsWith(`${parameter.name}.${name}(`))
        );
      }),
    ];
    const seen = new Set<Binding>();
    const affectsResult = (binding: Binding | undefined): boolean => {
      if (binding === undefined) return true;
      if (seen.has(binding)) return false;
      seen.add(binding);
      return binding.references.some((use) => {
        if (harmless.some((node) => contains(node, use))) return false;
        const declarator = body.nodes.findLast(
          (node) => node.type === 'VariableDeclarator' && contains(node, use),
        );
        return (
          declarator?.type !== 'VariableDeclarator' || affectsResult(body.getLocalBinding(declarator.id))
        );
      });
    };
    return affectsResult(body.getLocalBinding(parameter)) ? [index] : [];
  });
  return indexes.length > 0 ? indexes : undefined;
}
