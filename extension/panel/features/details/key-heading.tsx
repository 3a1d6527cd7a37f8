import type { JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { type CacheDescriptor, formatKeyLabel, type KeyId } from '../../../../runtime/protocol/index.js';
import { Icon } from '../../ui/components/icon.js';
import { KeyLabel } from '../../ui/components/preview.js';
import { countFittingCharacters, PaneWidth } from '../../ui/components/text-width.js';

/** The pixels of the header that its toggle, its close button and a scrollbar take. */
const RESERVED_WIDTH = 84;
const FOLDED_LINE_COUNT = 2;

/** The key of the selected entry. One longer than FOLDED_LINE_COUNT lines is truncated until the user expands it. */
export function KeyHeading({ cache, entryKey }: { cache: CacheDescriptor; entryKey: KeyId }): JSX.Element {
  const [isExpanded, setExpanded] = useState(false);
  const foldedWidth =
    FOLDED_LINE_COUNT * Math.max((useContext(PaneWidth) ?? 0) - RESERVED_WIDTH, RESERVED_WIDTH);
  const label = formatKeyLabel(cache, entryKey);
  const isLong = label.length > countFittingCharacters(foldedWidth, label);
  const isFolded = isLong && !isExpanded;
  return (
    <>
      {isLong && (
        <button
          type="button"
          class="lru-key-toggle"
          aria-label="Full key"
          aria-expanded={isExpanded}
          title={isExpanded ? 'Fold the key' : 'Show the full key'}
          onClick={() => setExpanded(!isExpanded)}
        >
          <Icon name={isExpanded ? 'arrow-down' : 'arrow-right'} size={14} />
        </button>
      )}
      <h3 class="lru-details-wrap">
        <KeyLabel cache={cache} id={entryKey} width={isFolded ? foldedWidth : Number.POSITIVE_INFINITY} />
      </h3>
    </>
  );
}
