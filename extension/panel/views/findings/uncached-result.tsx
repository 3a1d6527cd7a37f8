import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import {
  describeInvalidResult,
  findInvalidResult,
  formatAgreement,
} from '../../../../runtime/analysis/findings/index.js';
import type { CacheDescriptor, UncachedVerification } from '../../../../runtime/protocol/index.js';
import { showCall } from '../../features/history/history-focus.js';
import { KeyLink } from '../../features/history/links.js';
import { usePanelStore } from '../../model/stores/hooks.js';
import { KeyLabel, PreviewText } from '../../ui/components/preview.js';

interface UncachedResultProps {
  cache: CacheDescriptor;
  result: UncachedVerification;
}

/** What a finished run of Verify showed by running the function without its cache. */
export function UncachedResult({ cache, result }: UncachedResultProps): JSX.Element {
  const { difference, incompleteReason } = result;
  if (difference === undefined) {
    return (
      <p>
        {formatAgreement(result)} {incompleteReason} <InvalidAnswer cache={cache} result={result} />
      </p>
    );
  }
  return (
    <div class="lru-verify-differences">
      <table aria-label="Smallest call that differs">
        <thead>
          <tr>
            <th>Smallest call</th>
            <th>Served by</th>
            <th>Cached</th>
            <th>Uncached</th>
          </tr>
        </thead>
        <tbody>
          <tr>
            <td title={difference.args}>
              <code>
                {cache.name}({difference.args})
              </code>
            </td>
            <td>
              <KeyLink cache={cache.id} id={difference.key} />
            </td>
            <td>
              <PreviewText value={difference.cached} />
            </td>
            <td>
              <PreviewText value={difference.uncached} />
            </td>
          </tr>
        </tbody>
      </table>
    </div>
  );
}

/** If the answer is NaN, undefined or an infinity, links to the first call that returned it. */
function InvalidAnswer({ cache, result }: UncachedResultProps): JSX.Element | null {
  const store = usePanelStore();
  const invalidResult = useMemo(() => findInvalidResult(store.getState().timeline, cache.id), [result]);
  if (invalidResult === undefined) return null;
  return (
    <>
      {describeInvalidResult(invalidResult).map((part) =>
        typeof part === 'string' ? (
          part
        ) : (
          <button
            key={part.event}
            type="button"
            class="lru-key-link"
            onClick={() => showCall(store, part.event)}
          >
            <KeyLabel cache={cache} id={part.args} />
          </button>
        ),
      )}
    </>
  );
}
