import '../../features/summary/cache-summary.css';
import type { JSX } from 'preact';
import { Code } from '../../../../runtime/protocol/index.js';
import { usePanel } from '../../model/stores/hooks.js';
import { Toolbar } from '../../ui/components/toolbar.js';
import { formatCount } from '../../ui/format/quantities.js';

/** The totals of a recursion with no cache. Like its findings, they cover the full history. */
export function RecursionSummary({ cacheId }: { cacheId: number }): JSX.Element {
  const { code = 0, fields } = usePanel(({ timeline }) => timeline.getLatestState(cacheId)?.callCounts) ?? {};
  const { calls = Number.NaN, recordedCalls = Number.NaN, distinctCalls } = fields ?? {};
  return (
    <Toolbar label="Recursion">
      <section class="lru-summary" aria-label="Summary">
        <span class="lru-stat" title="All of its calls, in the full history">
          <span>Total calls</span> <b>{formatCount(calls)}</b>{' '}
        </span>
        {distinctCalls !== undefined && (
          <span class="lru-stat" title="The number of calls that a memo would compute">
            <span>Distinct arguments</span>{' '}
            <b>{`${code & Code.TRUNCATED ? '> ' : ''}${formatCount(distinctCalls)}`}</b>{' '}
          </span>
        )}
        {recordedCalls < calls && (
          <span
            class="lru-stat"
            title="The calls that are shown. The others exceeded the rate limit and were only counted."
          >
            <span>Recorded</span> <b>{formatCount(recordedCalls)}</b>{' '}
          </span>
        )}
        <span
          class="lru-badge"
          title="No cache was found in this recursive function, so it has no hits, misses or entries"
        >
          no cache
        </span>
      </section>
    </Toolbar>
  );
}
