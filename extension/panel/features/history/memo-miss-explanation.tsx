import type { JSX } from 'preact';
import { formatOriginSubject } from '../../../../runtime/analysis/findings/index.js';
import { explainMemoMiss, formatMemoChangePath } from '../../../../runtime/analysis/history/index.js';
import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { SourceLocationLink } from '../summary/source-location-link.js';
import { ChangeList } from './argument-changes.js';

interface MemoMissProps {
  timeline: Timeline;
  meta: CacheDescriptor;
  /** The index of a miss event. */
  index: number;
}

/** "Why did this miss?" for a `useMemo`, a `useCallback` or a `memo`. */
export function MemoMissExplanation({ timeline, meta, index }: MemoMissProps): JSX.Element {
  const { isMount, changes, causes } = explainMemoMiss(timeline, index);
  const access = meta.react?.api === 'tableMemo' ? 'call' : 'render';
  if (isMount) return <p data-cause="mount">The first {access} of this instance.</p>;
  const isComponent = meta.react?.api === 'memo';
  if (changes === undefined) {
    return (
      <p data-cause="unknown">
        Unknown. {isComponent ? 'Its props were' : 'It has no dependency array, or its dependencies were'} not
        compared, or this trace omits them.
      </p>
    );
  }
  const origins = causes.flatMap(({ origin, valueType }) => (origin ? { origin, valueType } : []));
  if (changes.list.length === 0) {
    return (
      <p data-cause="unchanged">
        {isComponent
          ? 'No prop changed, but React or the comparison function did not skip it.'
          : 'No dependency changed, but React had discarded the value.'}
      </p>
    );
  }
  return (
    <>
      <p data-cause="changed">
        {isComponent ? 'Its props differ' : 'Its dependencies differ'} from those of the previous {access}:
      </p>
      <ChangeList
        {...changes}
        changes={changes.list}
        formatPath={(change) => formatMemoChangePath(change, meta)}
      />
      {origins.map(({ origin, valueType }) => (
        <p key={JSON.stringify(origin.place)}>
          Root cause: {formatOriginSubject(origin)} is a new {valueType} on each render, at{' '}
          <SourceLocationLink cache={meta} location={origin.place} />
        </p>
      ))}
    </>
  );
}
