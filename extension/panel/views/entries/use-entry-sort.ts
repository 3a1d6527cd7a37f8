import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import { getCacheRole } from '../../model/stores/derived-state.js';
import { usePanelStore, useRedraw } from '../../model/stores/hooks.js';
import { memoizePerPanel } from '../../model/stores/panel-store.js';
import { BY_RECENCY, type Sort } from './entry-query.js';

const getSortsByRole = memoizePerPanel(() => new Map<string, Sort>());

/** Returns the sort of the table of `cache`, and its setter. It persists across tab changes and page reloads. */
export function useEntrySort(cache: CacheDescriptor): [Sort, (sort: Sort) => void] {
  const sorts = getSortsByRole(usePanelStore());
  const redraw = useRedraw();
  const role = getCacheRole(cache);
  const setSort = (sort: Sort): void => {
    sorts.set(role, sort);
    redraw();
  };
  return [sorts.get(role) ?? BY_RECENCY, setSort];
}
