import type { JSX } from 'preact';
import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import type { RemovedEntry } from '../../features/time-travel/changes.js';
import { createKeyLine, renderLineSpan } from '../../ui/components/preview.js';
import type { KeyNames } from '../../ui/format/key-names.js';
import { formatCount } from '../../ui/format/quantities.js';
import type { EntryRows } from './entry-rows.js';

export const MAX_LISTED_REMOVALS = 4;
const KEY_WIDTH = 150;

interface TableFooterProps {
  cache: CacheDescriptor;
  names: KeyNames;
  /** The matching rows; undefined if there is no filter. */
  matches: EntryRows | undefined;
  partial: boolean;
  removedEntries: RemovedEntry[];
}

/** Shows the number of entries that match the filter, and the entries that the last step removed. */
export function TableFooter({
  cache,
  names,
  matches,
  partial,
  removedEntries,
}: TableFooterProps): JSX.Element | null {
  if (!matches && removedEntries.length === 0) return null;
  const total = matches ? matches.state.size + matches.state.pinned.length : 0;
  return (
    <div class="lru-table-footer">
      {matches && (
        <span>
          {formatCount(matches.count)} of {formatCount(total)} entries match{partial && ' so far'}
        </span>
      )}
      {removedEntries.slice(0, MAX_LISTED_REMOVALS).map(({ key, change }) => (
        <span key={key} class="lru-removed-entry">
          <span class="lru-badge" data-tone="eviction">
            {change}
          </span>{' '}
          {renderLineSpan(createKeyLine(names, cache, key, KEY_WIDTH))}
        </span>
      ))}
      {removedEntries.length > MAX_LISTED_REMOVALS && (
        <span>and {formatCount(removedEntries.length - MAX_LISTED_REMOVALS)} more</span>
      )}
    </div>
  );
}
