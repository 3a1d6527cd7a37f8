import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { escapeAmbiguousCharacters, LabelTruncator } from '../../../../runtime/analysis/formatting/index.js';
import {
  describeChange,
  findNearestCall,
  formatChangePath,
} from '../../../../runtime/analysis/history/index.js';
import {
  type ArgumentChange,
  type CacheDescriptor,
  formatKeyLabel,
} from '../../../../runtime/protocol/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { renderLineSpan } from '../../ui/components/preview.js';
import { sliceTokens, tokenizePreview } from '../../ui/format/preview-tokens.js';
import { EventLink } from './links.js';

const PLAIN_CACHE = { name: '', kind: 'cache' } as const;
const MAX_VALUE_LENGTH = 60;

interface ArgumentChangesProps {
  timeline: Timeline;
  meta: CacheDescriptor;
  /** The index of a miss event. */
  index: number;
}

/** How the arguments of a call that missed differ from those of the nearest earlier call. */
export function ArgumentChanges({ timeline, meta, index }: ArgumentChangesProps): JSX.Element | null {
  const nearest = useMemo(() => findNearestCall(timeline, index), [timeline, index]);
  if (nearest === undefined || (nearest.changes.length === 0 && !nearest.keys)) return null;
  const { eventIndex: callIndex, changes, keys, more, carried } = nearest;
  const keyLabels = keys?.map((key) => formatKeyLabel(PLAIN_CACHE, key));
  const repeatsChange = changes.some(
    ({ before, after }) => before === keyLabels?.[0] && after === keyLabels?.[1],
  );
  return (
    <>
      <p>
        {meta.isSelector ? 'Its inputs differ from those of' : 'It differs from'} the nearest earlier call, at{' '}
        <EventLink index={callIndex} />:
      </p>
      <ChangeList
        {...{ changes, more, carried }}
        formatPath={(change) => formatChangePath(change, meta.parameters)}
      >
        {keyLabels && !repeatsChange && (
          <li>
            The key: <FoldedValues values={keyLabels} />
          </li>
        )}
      </ChangeList>
    </>
  );
}

interface ChangeListProps {
  changes: ArgumentChange[];
  /** As in `ArgumentChanges`. */
  more?: boolean;
  carried?: boolean;
  formatPath(change: ArgumentChange): string;
  /** Further list items. */
  children?: ComponentChildren;
}

export function ChangeList({ changes, more, carried, formatPath, children }: ChangeListProps): JSX.Element {
  return (
    <ul
      class="lru-changes"
      aria-label="Differences"
      title={carried ? 'Large objects are compared as they were when first passed.' : undefined}
    >
      {changes.map((change) => (
        <li key={`${change.argument}${change.path}`}>
          <code>{formatPath(change)}</code>
          <Change change={change} />
        </li>
      ))}
      {more && <li class="lru-subtle">and more</li>}
      {children}
    </ul>
  );
}

function Change({ change }: { change: ArgumentChange }): JSX.Element {
  const { type } = change;
  const [before, after] = [change.before, change.after].map(
    (text) => text && escapeAmbiguousCharacters(text),
  );
  const phrase = describeChange(change);
  if (type !== 'value') return <> {phrase}</>;
  return phrase ? (
    <>
      {` ${phrase} `}
      <FoldedValues values={[before ?? after]} />
    </>
  ) : (
    <>
      : <FoldedValues values={[before, after]} />
    </>
  );
}

/** Joins `values` with arrows. A long value is truncated to the part where it differs, and its tooltip has the rest. */
function FoldedValues({ values }: { values: (string | undefined)[] }): JSX.Element {
  const texts = values.map((value) => value ?? '–');
  const truncator = new LabelTruncator(() => texts);
  const renderValue = (text: string): JSX.Element =>
    renderLineSpan({
      text,
      tokens: sliceTokens(tokenizePreview(text), truncator.selectSpans(text, MAX_VALUE_LENGTH)),
    });
  return <>{texts.map((text, index) => [index > 0 && ' → ', renderValue(text)])}</>;
}
