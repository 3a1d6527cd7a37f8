import type { JSX } from 'preact';
import { usePanel } from '../../model/stores/hooks.js';

/** The action of an empty state whose rows are all hidden by filters. */
export function ClearFiltersButton(): JSX.Element {
  return (
    <button type="button" class="lru-button" onClick={usePanel((state) => state.resetFilters)}>
      Clear filters
    </button>
  );
}
