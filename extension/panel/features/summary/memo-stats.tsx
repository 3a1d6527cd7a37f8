import type { JSX } from 'preact';
import { type CacheDescriptor, isUnwatchedMemo } from '../../../../runtime/protocol/index.js';
import { usePanelState } from '../../model/stores/hooks.js';
import { formatCount, formatDuration } from '../../ui/format/quantities.js';
import { useActivity } from './use-activity.js';

/** The statistics of a React cache that replace evictions and size. */
export function MemoStats({ cache, size }: { cache: CacheDescriptor; size: number }): JSX.Element {
  const { timeline, position } = usePanelState();
  const { missTime = Number.NaN, untimedMisses = 0 } =
    useActivity(timeline)?.getStats(cache.id, position) ?? {};
  const timeTitle =
    cache.react?.api === 'memo'
      ? "The time that the component's function took on its misses, without its child components"
      : 'The time that its function took on its misses, mounts included';
  return (
    <>
      <span class="lru-stat" title={timeTitle}>
        <span>Recomputing</span>{' '}
        <b>
          {untimedMisses > 0 && missTime > 0 && '≥'}
          {formatDuration(isUnwatchedMemo(cache) ? Number.NaN : missTime)}
        </b>{' '}
      </span>
      <span class="lru-stat" title="The mounted components that use it. Each is one entry.">
        <span>Instances</span> <b>{formatCount(size)}</b>{' '}
      </span>
    </>
  );
}
