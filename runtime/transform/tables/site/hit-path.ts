import type { Node } from 'oxc-parser';
import { contains } from '../../syntax.js';
import type { Lookup } from '../cells/lookups.js';
import type { FoundTable } from '../detection/find-table.js';

/** Callees that take constant time, such as those that maintain the table. */
const TRIVIAL_CALLEE =
  /^(Math\.|Date\.now$|performance\.now$|Promise\.resolve$)|\.(get|set|has|delete|keys|next|push)$/;

/**
 * Whether a hit may go on to a call or a loop, as in `return job()` or `return structuredClone(memo[n])`. The duration
 * of a miss then includes time that a hit does not skip.
 */
export function worksAfterHit({ cells: { body }, lookups }: FoundTable): boolean {
  const isWork = (node: Node): boolean =>
    node.type === 'CallExpression' || node.type === 'NewExpression'
      ? !TRIVIAL_CALLEE.test(body.getText(node.callee))
      : /^(For|While|DoWhile|TaggedTemplate)/.test(node.type);
  return lookups.some((lookup) => body.nodes.some((node) => isOnHitPath(node, lookup) && isWork(node)));
}

/** Whether a call that hits may evaluate `node` after its lookup. */
export function isOnHitPath(node: Node, { node: lookup, guards, hitBranch, missBranch }: Lookup): boolean {
  const start = guards.at(-1)?.test.end ?? lookup.end;
  // Without a branch for the miss, the hit's branch returns.
  return missBranch
    ? (node.start >= start || (node !== lookup && contains(node, lookup))) && !contains(missBranch, node)
    : !!hitBranch && contains(hitBranch, node);
}
