import type { JSX } from 'preact';
import {
  type CacheDescriptor,
  formatKeyLabel,
  type KeyId,
  type SnapshotEntry,
} from '../../../../runtime/protocol/index.js';
import { createKeyLine, createPreviewLine, renderLine } from '../../ui/components/preview.js';
import { CHARACTER_WIDTH, countFittingCharacters } from '../../ui/components/text-width.js';
import type { KeyNames } from '../../ui/format/key-names.js';
import { formatCompact, formatPlural } from '../../ui/format/quantities.js';
import { EntryMarks, getEntryMarks } from './entry-marks.js';

/** A longer value is truncated and does not widen the nodes. */
const MAX_VALUE_CHARACTERS = 10;
const MARK_WIDTH = 15;
/** A node's padding and border. */
const NODE_INSET_WIDTH = 12;

/** Returns the width that fits the full key, and a short value with its hit count. */
export function computeNodeWidth(cache: CacheDescriptor, { key, flags, value = '' }: SnapshotEntry): number {
  const keyWidth =
    formatKeyLabel(cache, key).length * CHARACTER_WIDTH + MARK_WIDTH * getEntryMarks(flags).length;
  const valueWidth = (Math.min(String(value).length, MAX_VALUE_CHARACTERS) + 3) * CHARACTER_WIDTH;
  return Math.ceil((Math.max(keyWidth, valueWidth) + NODE_INSET_WIDTH + 4) / 8) * 8;
}

/** Renders the key above the value and hit count. */
export function renderNodeContent(
  cache: CacheDescriptor,
  entry: SnapshotEntry,
  names: KeyNames,
  width: number,
): JSX.Element {
  const markCount = getEntryMarks(entry.flags).length;
  const hits = entry.hits > 0 ? `×${formatCompact(entry.hits)}` : '';
  const availableKeyWidth = width - NODE_INSET_WIDTH - MARK_WIDTH * markCount;
  const key = createKeyLine(names, cache, entry.key, availableKeyWidth);
  const value = createPreviewLine(entry.value);
  const [keyClass, keyText] = renderLine(key);
  const [valueClass, valueText] = renderLine(value);
  const hitsWidth = Math.ceil(hits.length * CHARACTER_WIDTH);
  const isTruncated =
    value.text.length > countFittingCharacters(width - NODE_INSET_WIDTH - hitsWidth, value.text);
  return (
    <>
      <span class={`lru-node-key ${keyClass}`} title={key.fullText ?? key.text}>
        {keyText}
        {markCount > 0 && <EntryMarks flags={entry.flags} compact />}
      </span>
      <span
        class={`lru-node-value ${valueClass}${hits && ' with-hits'}${isTruncated ? ' clipped' : ''}`}
        style={isTruncated ? { paddingRight: `${5 + hitsWidth}px` } : undefined}
        title={value.title ?? value.text}
      >
        {valueText}
      </span>
      {hits !== '' && (
        <span class="lru-node-hits" title={formatPlural(entry.hits, 'hit')}>
          {hits}
        </span>
      )}
    </>
  );
}

/** Renders a node that is no entry, so that only its key is known. */
export function renderUnindexedContent(
  cache: CacheDescriptor,
  key: KeyId,
  names: KeyNames,
  width: number,
): JSX.Element {
  const line = createKeyLine(names, cache, key, width - NODE_INSET_WIDTH);
  const [keyClass, keyText] = renderLine(line);
  return (
    <>
      <span class={`lru-node-key ${keyClass}`} title={line.fullText ?? line.text}>
        {keyText}
      </span>
      <span class="lru-node-value lru-subtle">no entry</span>
    </>
  );
}
