import { getLastName } from '../../libraries/origin-resolver.js';
import type { FoundTable } from './find-table.js';

/** Whether the table is a bundler's registry of evaluated modules, as in `__webpack_require__`. */
export function isModuleRegistry({ cells }: FoundTable): boolean {
  const results = cells.body.getReturnValues();
  return results.length > 0 && results.every((result) => getLastName(result) === 'exports');
}
