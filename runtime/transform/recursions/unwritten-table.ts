import type { Node } from 'oxc-parser';
import { contains, unwrap } from '../syntax.js';
import { CellResolver } from '../tables/cells/cell-resolver.js';
import { type Lookup, matchLookup } from '../tables/cells/lookups.js';
import type { FunctionBody } from '../tables/function-body.js';

const TABLE_NAME = /memo|cache|\bdp\b/i;
const EMPTY_TABLE =
  /^(\[\]|\{\}|new (Weak)?Map(<.*>)?(\(\))?|Object\.create\(null\))$|^(new )?Array\([^()]*\)$|\.fill\(/;

/** Finds a lookup that returns a stored result, in a function in which the tables pass found no store. */
export function findUnwrittenLookup(body: FunctionBody): Lookup | undefined {
  const cells = new CellResolver(body);
  return body.nodes
    .values()
    .map((node) => matchLookup(node, cells, [], false))
    .find(
      (lookup) =>
        lookup?.hitBranch &&
        !body.isInLoop(lookup.node) &&
        lookup.cell.steps.some(({ key }) => body.dependsOnArguments(key)) &&
        isMemoTable(lookup.cell.root, body),
    );
}

/** An input, such as a grid, is read in the same way. A table has a telling name, or is empty and has no other use. */
function isMemoTable(root: Node, body: FunctionBody): boolean {
  if (TABLE_NAME.test(body.getText(root))) return true;
  const binding = body.scopes.getBinding(unwrap(root));
  const initializer = binding?.declaration.type === 'VariableDeclarator' && binding.declaration.init;
  return (
    !!initializer &&
    EMPTY_TABLE.test(body.getText(initializer)) &&
    binding.references.every((reference) => contains(body.fn, reference))
  );
}
