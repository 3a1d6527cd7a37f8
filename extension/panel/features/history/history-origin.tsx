import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import {
  CALLER_MISSING,
  type CallTree,
  CHILDREN_MISSING,
  NO_CALL,
} from '../../../../runtime/analysis/calls/index.js';
import { findComputingCall, getDistinctInputs } from '../../../../runtime/analysis/history/index.js';
import { useSlicedWork } from '../../model/scheduler/redraw.js';
import { readSlice } from '../../model/scheduler/sliced-read.js';
import { usePanelStore } from '../../model/stores/hooks.js';
import { PreviewText } from '../../ui/components/preview.js';
import { formatCount, formatDuration } from '../../ui/format/quantities.js';
import { showCall } from './history-focus.js';
import { KeyLink } from './links.js';

const MAX_INPUTS = 20;
/** The allowance for callback and edit events between a put and the return of its call. */
const EVENTS_AFTER_PUT = 1000;

/** Shows the caller and the input entries of the computation that emitted the event at index `put`. */
export function HistoryOrigin({ tree, put }: { tree: CallTree; put: number }): JSX.Element {
  const store = usePanelStore();
  // Reads only up to the call's return, which follows its put, so that later events add no cost.
  const endPosition = Math.min(put + EVENTS_AFTER_PUT, tree.timeline.log.end);
  const isRead = useSlicedWork((hasTime) => readSlice(tree, 0, hasTime, endPosition));
  const call = useMemo(() => (isRead ? findComputingCall(tree, put) : NO_CALL), [tree, put, isRead]);
  const isKnown = tree.has(call);
  const settlement = isKnown ? tree.getSettlement(call) : undefined;
  // An async call lasts until its promise settles.
  const isComplete = useSlicedWork(
    (hasTime) => settlement?.event !== Infinity || readSlice(tree, 0, hasTime, tree.timeline.log.end),
  );
  const size = isKnown ? tree.countDescendants(call) : 0;
  const inputs = useMemo(() => (isKnown ? getDistinctInputs(tree, call) : []), [tree, call, isKnown, size]);
  if (!isRead || !isComplete) return <p class="lru-subtle">Reading the calls…</p>;
  if (!isKnown) return <p class="lru-subtle">The call that computed it is not in the history.</p>;
  const parent = tree.getParent(call);
  const callerIsMissing =
    tree.getFlags(call) & CALLER_MISSING || (parent === NO_CALL && tree.getLevel(call) > 0);
  const renderCallLink = (other: number): JSX.Element => (
    <KeyLink
      key={other}
      cache={tree.getCacheId(other)}
      id={tree.getKey(other)}
      args={tree.getArguments(other)}
      callEvent={tree.getStartEvent(other)}
    />
  );
  const isAsync = settlement !== undefined || tree.getCompletion(call) === 'async';
  const start = tree.getStartEvent(call);
  const total = tree.getTotalTime(call);
  return (
    <dl class="lru-history-stats">
      <dt>Called by</dt>
      <dd>
        {callerIsMissing
          ? 'a call that is not in the history'
          : parent === NO_CALL
            ? tree.hasPromises
              ? 'no memoized call that is known'
              : 'code outside any memoized call'
            : renderCallLink(parent)}
      </dd>
      <dt>Computed from</dt>
      <dd>
        {inputs.slice(0, MAX_INPUTS).map(renderCallLink)}
        {inputs.length > MAX_INPUTS && <span>and {formatCount(inputs.length - MAX_INPUTS)} more</span>}
        {tree.getFlags(call) & CHILDREN_MISSING ? (
          <span class="lru-subtle">
            {isAsync
              ? 'calls after an await are traced only with the build plugin'
              : 'some calls were not recorded'}
          </span>
        ) : (
          inputs.length === 0 && 'no other entry'
        )}
      </dd>
      {settlement && settlement.event !== Infinity && (
        <>
          <dt>{settlement.isRejected ? 'Rejected with' : 'Fulfilled with'}</dt>
          <dd>
            <PreviewText value={settlement.value} />
          </dd>
        </>
      )}
      <dt>Took</dt>
      <dd>
        <span>
          {tree.getCompletion(call) === 'unobserved'
            ? 'an unknown time: its promise could not be observed'
            : describeTime(total, isAsync, settlement?.event)}
        </span>
        <button type="button" class="lru-link" onClick={() => showCall(store, start)}>
          Show in Calls
        </button>
      </dd>
    </dl>
  );
}

/**
 * @param settledAt The index of the settlement event: Infinity if pending, undefined if none will be
 * recorded.
 */
function describeTime(total: number, isAsync: boolean, settledAt: number | undefined): string {
  if (settledAt === Infinity) return 'its promise is pending';
  if (settledAt !== undefined && Number.isNaN(total)) return 'an unknown time to settle';
  const time = total === 0 ? 'less than a clock tick' : formatDuration(total);
  return !isAsync ? time : `${time} ${settledAt === undefined ? 'to return its promise' : 'to settle'}`;
}
