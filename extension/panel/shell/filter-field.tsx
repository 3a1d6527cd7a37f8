import './filter-field.css';
import type { JSX } from 'preact';
import { usePanel, usePanelStore } from '../model/stores/hooks.js';
import { Icon } from '../ui/components/icon.js';
import { ToolbarButton } from '../ui/components/toolbar.js';
import { useFilter } from '../ui/format/text-filter.js';

export function FilterField(): JSX.Element {
  const filter = usePanel((state) => state.filter);
  const isPattern = usePanel((state) => state.isFilterPattern);
  const { setFilter, toggleFilterPattern } = usePanelStore().getState();
  const { errorMessage } = useFilter();
  return (
    <div class="lru-filter">
      <label>
        <Icon name={errorMessage === undefined ? 'filter' : 'error'} size={14} />
        <input
          type="search"
          aria-label="Filter"
          placeholder="Filter"
          aria-invalid={errorMessage !== undefined}
          spellcheck={false}
          value={filter}
          onInput={(event) => setFilter(event.currentTarget.value)}
          onKeyDown={(event) => {
            if (event.key !== 'Escape' || filter === '') return;
            event.stopPropagation();
            setFilter('');
          }}
        />
      </label>
      <ToolbarButton
        icon="pattern"
        label="Use regular expression"
        pressed={isPattern}
        onClick={toggleFilterPattern}
      />
      {errorMessage !== undefined && (
        <p class="lru-filter-error" role="alert">
          {errorMessage} Nothing is filtered.
        </p>
      )}
    </div>
  );
}
