import type { JSX } from 'preact';
import { UNSUPPORTED_PATTERNS, WATCH_HINT } from '../../../runtime/protocol/index.js';
import { EmptyState } from '../ui/components/messages.js';

/** The empty state of a panel beside an editor, whose code needs no setup. */
export function NoCachesInEditor(): JSX.Element {
  return (
    <EmptyState title="No caches yet">
      A cache or a recursive function appears here when the code in the editor first uses it.
      <div class="lru-scan-summary">
        <details open>
          <summary>Unsupported patterns</summary>
          <ul>
            {UNSUPPORTED_PATTERNS.map((pattern) => (
              <li key={pattern}>{pattern}</li>
            ))}
          </ul>
          <p>{WATCH_HINT}</p>
        </details>
      </div>
    </EmptyState>
  );
}
