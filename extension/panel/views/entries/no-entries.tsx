import type { JSX } from 'preact';
import { type CacheDescriptor, isUnwatchedMemo } from '../../../../runtime/protocol/index.js';
import type { CacheState } from '../../../../runtime/replay/index.js';
import { usePanelState } from '../../model/stores/hooks.js';
import { ClearFiltersButton } from '../../ui/components/clear-filters-button.js';
import { EmptyState } from '../../ui/components/messages.js';

interface NoEntriesProps {
  cache: CacheDescriptor;
  state: CacheState;
  /** A filter or a sort is still running. */
  isQueryRunning: boolean;
}

/** The empty state, which explains why the table has no rows. */
export function NoEntries({ cache, state, isQueryRunning }: NoEntriesProps): JSX.Element {
  const { position, imported, filter } = usePanelState();
  if (state.status === 'absent') {
    return <EmptyState title="Not there yet">This cache appears later in the history.</EmptyState>;
  }
  if (isUnwatchedMemo(cache))
    return (
      <EmptyState title="This memo is not watched">
        <p>{cache.lacks?.calls}</p>
      </EmptyState>
    );
  if (state.isCountsOnly) {
    return (
      <EmptyState title="Only hits and misses are counted">
        <p>
          {cache.lacks?.calls ??
            (cache.library !== 'hand-written' ? (
              'This function is called so often that watching it would stall the application.'
            ) : (
              <>
                Watching this table would stall the application, or it has keys or rows that cannot be read
                from outside. To watch every call of a hot function, put{' '}
                <code>{'// lru-lens-watch-all'}</code> above it.
              </>
            ))}
        </p>
      </EmptyState>
    );
  }
  if (state.status === 'unknown') {
    const isSnapshotPending = position === undefined && !imported && !state.disposed;
    return (
      <EmptyState title="The contents are unknown">
        Events are missing before this moment.{' '}
        {isSnapshotPending ? 'A new snapshot is about to arrive.' : 'Only a later snapshot can restore them.'}
      </EmptyState>
    );
  }
  if (state.size === 0 && cache.react)
    return (
      <EmptyState title="No instance is mounted">
        Each mounted {cache.react.component} is one entry.
      </EmptyState>
    );
  if (state.size + state.pinned.length === 0) {
    const hint = cache.kind === 'function' ? 'A call that returns puts its result here.' : undefined;
    return (
      <EmptyState title="The cache is empty">
        {state.maxSize === 0 ? 'With a maxSize of 0 it counts, and keeps nothing.' : hint}
      </EmptyState>
    );
  }
  if (isQueryRunning) return <EmptyState title={filter.trim() === '' ? 'Sorting…' : 'Filtering…'} />;
  return (
    <EmptyState title="No entries match the filter">
      <ClearFiltersButton />
    </EmptyState>
  );
}
