import type { AnyNode, BlockStatement, Node, Program } from 'acorn';
import { full } from 'acorn-walk';
import type MagicString from 'magic-string';
import { HEARTBEAT, HOST } from './host-names.js';

export function wrapNode(edits: MagicString, { start, end }: Node, before: string, after: string): void {
  edits.prependRight(start, before).appendLeft(end, after);
}

/** A directive prologue must stay first. */
function findBodyStart({ start, body }: BlockStatement): number {
  return body.findLast((statement) => 'directive' in statement)?.end ?? start + 1;
}

/**
 * Inserts a heartbeat in every loop and function. A busy worker cannot be interrupted, only terminated, so it must
 * send its events while it runs. Also reports the line of each `throw`, since a thrown value may have no stack.
 */
export function insertHooks(
  program: Program,
  edits: MagicString,
  findLine: (node: Node) => number | undefined,
): void {
  // The walk is post-order, so a node's insertions surround those of its children.
  full(program, (node: AnyNode): void => {
    switch (node.type) {
      case 'WhileStatement':
      case 'DoWhileStatement':
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
        wrapNode(edits, node.body, `{${HEARTBEAT}();`, '}');
        break;
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        if (node.body.type === 'BlockStatement')
          edits.appendLeft(findBodyStart(node.body), `;${HEARTBEAT}();`);
        else wrapNode(edits, node.body, `(${HEARTBEAT}(),`, ')');
        break;
      case 'ThrowStatement':
        wrapNode(edits, node.argument, ` ${HOST}.recordThrow((`, `),${findLine(node)})`);
    }
  });
}
