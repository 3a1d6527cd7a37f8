import type { Node } from 'oxc-parser';
import { contains, findEnclosingFunction } from '../../syntax.js';
import type { FoundTable } from '../detection/find-table.js';

function isPlainParameter(parameter: Node): boolean {
  return /^(Identifier|RestElement)$/.test(
    (parameter.type === 'AssignmentPattern' ? parameter.left : parameter).type,
  );
}

/**
 * Returns why the function cannot be run again for an entry, if there is a reason.
 *
 * @param isReachable The function has a name, is a method or is returned.
 */
export function findNoRerunReason(found: FoundTable, isReachable: boolean): string | undefined {
  const {
    cells: { body },
    stores,
    storage,
  } = found;
  const { fn, owner, scopes } = body;
  if (fn.async)
    return 'An async function cannot be recomputed: it would overwrite the entry when it settles.';
  if (found.callerKeyIndexes)
    return 'The function’s callers make its lookups, so an entry does not know its call.';
  if (storage?.type === 'length')
    return 'The function tests the length of its table, so one cell cannot be emptied without those after it.';
  if (storage?.type === 'member' && stores.every(({ form }) => form === 'fill'))
    return 'The function fills its table’s containers in place, which a repeated call would modify.';
  const storesInCallback = stores.some(({ node }) => findEnclosingFunction(node) !== fn);
  if (owner !== fn || (storesInCallback && body.getReturnValues().length === 0))
    return 'The function passes its result to a callback instead of returning it.';
  if (!isReachable) return 'The function is anonymous, so there is no reference through which to call it.';
  if (!fn.params.every(isPlainParameter) || scopes.globals.get('arguments')?.some((use) => contains(fn, use)))
    return 'The function destructures a parameter or reads `arguments`, so its original arguments are unknown.';
  return undefined;
}
