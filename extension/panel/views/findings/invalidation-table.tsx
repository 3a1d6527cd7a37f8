import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { formatMissTime, type Invalidation } from '../../../../runtime/analysis/findings/index.js';
import { showEntry } from '../../features/history/history-focus.js';
import { usePanelStore } from '../../model/stores/hooks.js';
import { formatCount } from '../../ui/format/quantities.js';

const INITIAL_ROW_COUNT = 5;

/** The memos that one unstable value defeats. A name links to the instance that missed last. */
export function InvalidationTable({ invalidations }: { invalidations: Invalidation[] }): JSX.Element {
  const store = usePanelStore();
  const [isExpanded, setExpanded] = useState(false);
  const rows = isExpanded ? invalidations : invalidations.slice(0, INITIAL_ROW_COUNT);
  return (
    <>
      <table class="lru-invalidations" aria-label="Invalidated memos">
        <thead>
          <tr>
            <th>Invalidates</th>
            <th>Through</th>
            <th>Misses</th>
            <th>Time</th>
          </tr>
        </thead>
        <tbody>
          {rows.map(({ cache, key, name, dependency, input, misses, timedMisses, time }) => (
            <tr key={cache}>
              <td>
                <button type="button" class="lru-link" onClick={() => showEntry(store, cache, key)}>
                  {name}
                </button>{' '}
                <span class="lru-subtle">{dependency}</span>
              </td>
              <td class="lru-code" title={input}>
                {input}
              </td>
              <td>{formatCount(misses)}</td>
              <td>{formatMissTime({ misses, timedMisses, time })}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length < invalidations.length && (
        <p>
          <button type="button" class="lru-link" onClick={() => setExpanded(true)}>
            Show {formatCount(invalidations.length - rows.length)} more
          </button>
        </p>
      )}
    </>
  );
}
