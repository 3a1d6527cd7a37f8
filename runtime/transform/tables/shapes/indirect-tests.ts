// Presence tests that do not read the cell itself: a member of its container, or the length of its row.

import type { Node } from 'oxc-parser';
import { unwrap } from '../../syntax.js';
import { type Cell, CellResolver } from '../cells/cell-resolver.js';
import { findPresenceTests, type PresenceTest } from '../cells/presence-tests.js';
import type { FoundTable } from '../detection/find-table.js';
import { findPlainTable } from '../detection/plain-table.js';
import type { FunctionBody } from '../function-body.js';
import { getConstantText } from './constants.js';
import { findIndirectStores } from './container-fills.js';

const SENTINEL = /^(-1|0|null|undefined|false|-?Infinity)$/;
const MIRRORED_OPERATORS: Record<string, string> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

type IndirectTest = Omit<PresenceTest, 'node'>;

class IndirectResolver extends CellResolver {
  override getIndirectTest(node: Node): IndirectTest | undefined {
    if (node.type !== 'BinaryExpression') return this.#matchMember(node, true);
    const { left, right, operator } = node;
    if (!/^([!=]==?|[<>]=?)$/.test(operator)) return undefined;
    return (
      this.#matchComparison(left, operator, right) ??
      this.#matchComparison(right, MIRRORED_OPERATORS[operator] ?? operator, left)
    );
  }

  /** Matches `memo[n][0] !== -1`, `memo[n].length > 0`, `memo.length > n` and `memo.length - 1 >= n`. */
  #matchComparison(subject: Node, operator: string, other: Node): IndirectTest | undefined {
    const constant = getConstantText(other, this.body);
    if (constant === 'true') return this.#matchMember(subject, operator.startsWith('='));
    if (constant !== undefined)
      return SENTINEL.test(constant) ? this.#matchMember(subject, /^[!>]/.test(operator)) : undefined;
    const node = unwrap(subject);
    const isLastIndex =
      node.type === 'BinaryExpression' && node.operator === '-' && this.body.getText(node.right) === '1';
    const length = isLastIndex ? unwrap(node.left) : node;
    const filledWhen = (isLastIndex ? ['<', '>='] : ['<=', '>']).indexOf(operator);
    if (filledWhen < 0 || length.type !== 'MemberExpression' || getMemberName(length) !== 'length')
      return undefined;
    const cell = this.appendIndex(length.object, other, false);
    return { cell, filledWhen: filledWhen === 1, storage: { type: 'length' } };
  }

  #matchMember(expression: Node, filledWhen: boolean): IndirectTest | undefined {
    const node = unwrap(expression);
    if (node.type !== 'MemberExpression') return undefined;
    const member = getMemberName(node);
    const cell: Cell | undefined = this.getReadCell(node.object);
    return member !== undefined && cell
      ? { cell, filledWhen, storage: { type: 'member', member } }
      : undefined;
  }
}

/** Returns the name of `.name`, or the index of `[0]`. */
function getMemberName({
  computed,
  property,
}: Extract<Node, { type: 'MemberExpression' }>): string | undefined {
  if (computed) return property.type === 'Literal' ? String(property.value) : undefined;
  return property.type === 'Identifier' ? property.name : undefined;
}

/** @param findCalls Returns the function's recursive calls. */
export function findIndirectTable(body: FunctionBody, findCalls: () => Node[]): FoundTable | undefined {
  const cells = new IndirectResolver(body);
  const stores = [...cells.findStores(), ...findIndirectStores(cells)];
  const found = stores.length > 0 ? findPlainTable(cells, stores, findCalls) : undefined;
  const storage = found?.lookups[0].guards
    .flatMap(({ test }) => findPresenceTests(cells, test))
    .find((test) => test.storage && cells.isSameCell(test.cell, found.cell))?.storage;
  // Without recursion, a test of a member is far more often one of the application's data.
  if (!found || !storage || (storage.type === 'member' && findCalls().length === 0)) return undefined;
  const isFilled = found.stores.some(({ form }) => form === 'fill');
  return { ...found, storage, completesAtReturn: storage.type === 'member' && isFilled };
}
