import { libraryRerunners } from '../../../adapters/memoizers/library-rerunner.js';
import type { Rerunner } from '../../../adapters/recording/rerunner.js';
import type { Target } from '../../../cache/probe.js';
import { TableRerunner } from '../../../capture/tables/rerun/table-rerunner.js';
import { Table } from '../../../capture/tables/table.js';
import { FunctionTarget } from '../../../memoize/function-target.js';
import { MemoizeRerunner } from './memoize-rerunner.js';

/** Returns undefined for a cache whose function's calls cannot be intercepted, such as a selector. */
export function createRerunner(target: Target): Rerunner | undefined {
  if (target instanceof Table) return new TableRerunner(target);
  return target instanceof FunctionTarget ? new MemoizeRerunner(target) : libraryRerunners.get(target);
}
