import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import {
  explainRemoval,
  type KeyHistory,
  type Step,
  type StepType,
} from '../../../../runtime/analysis/history/index.js';
import { Code } from '../../../../runtime/protocol/index.js';
import { PreviewText } from '../../ui/components/preview.js';
import { formatCount, formatPlural } from '../../ui/format/quantities.js';
import { EventLink } from './links.js';
import { describeCauseEvent } from './miss-explanation.js';

const PAGE_SIZE = 25;

const TONES: Partial<Record<StepType, string>> = {
  miss: 'miss',
  refresh: 'miss',
  put: 'put',
  settled: 'put',
  evicted: 'eviction',
  threw: 'eviction',
};

const PUT_LABELS: Record<number, string> = {
  [Code.FROM_CODE]: 'Put',
  [Code.FROM_COMPUTATION]: 'Computed',
  [Code.FROM_PANEL]: 'Edited to',
  [Code.FROM_STORE]: 'Loaded from the store:',
};

function getPutLabel(code: number): string {
  if (code & Code.RESTORED) return 'Restored by undo:';
  return code & Code.PINNED ? 'Pinned as' : PUT_LABELS[code & Code.ORIGIN_BITS];
}

interface HistoryStepsProps {
  history: KeyHistory;
  position: number;
  /** The miss that is being explained. */
  miss: number | undefined;
  onExplain(miss: number): void;
}

/** Lists the events of a key up to `position`, newest first. Consecutive hits share one line. */
export function HistorySteps({ history, position, miss, onExplain }: HistoryStepsProps): JSX.Element {
  const [visibleCount, setVisibleCount] = useState(PAGE_SIZE);
  const end = history.countStepsBefore(position);
  const start = Math.max(0, end - visibleCount);
  const items: JSX.Element[] = [];
  for (let stepIndex = end - 1; stepIndex >= start; stepIndex--) {
    const step = history.steps[stepIndex];
    const hitsEnd = history.countHitsBefore(
      stepIndex === end - 1 ? position : history.steps[stepIndex + 1].index,
    );
    const hits = hitsEnd - history.countHitsBefore(step.index);
    if (hits > 0) {
      items.push(
        <li key={`hits ${step.index}`} data-tone="hit">
          <EventLink index={history.hits[hitsEnd - 1]} bare />
          <span>{formatPlural(hits, 'hit')}</span>
        </li>,
      );
    }
    items.push(
      <li key={`${step.type} ${step.index}`} data-tone={TONES[step.type] ?? 'neutral'}>
        <EventLink index={step.index} bare />
        <span>
          {describeStep(history, step)}{' '}
          {step.type === 'miss' && (
            <button
              type="button"
              class="lru-link"
              aria-pressed={step.index === miss}
              onClick={() => onExplain(step.index)}
            >
              Why?
            </button>
          )}
        </span>
      </li>,
    );
  }
  const firstStepPosition = end > 0 ? history.steps[0].index : position;
  const unstoredHits = start === 0 ? history.countHitsBefore(firstStepPosition) : 0;
  if (unstoredHits > 0) {
    items.push(
      <li key="unstored hits" data-tone="hit">
        <EventLink index={history.hits[unstoredHits - 1]} bare />
        <span>{formatPlural(unstoredHits, 'hit')} on a cell that was never stored</span>
      </li>,
    );
  }
  return (
    <>
      <ol class="lru-history-steps" aria-label="History, newest first">
        {items}
      </ol>
      {start > 0 && (
        <p>
          <button type="button" class="lru-link" onClick={() => setVisibleCount(visibleCount + PAGE_SIZE)}>
            Show earlier steps ({formatCount(start)} more)
          </button>
        </p>
      )}
    </>
  );
}

function describeStep(history: KeyHistory, step: Step): ComponentChildren {
  const { timeline, cache } = history;
  const { log } = timeline;
  const value = step.index < log.start ? undefined : log.getValue(step.index);
  const renderWithValue = (verb: string): ComponentChildren => (
    <>
      {verb} {value !== undefined && <PreviewText value={value} />}
    </>
  );
  if (step.type === 'deleted' && timeline.caches.get(cache)?.react) return 'Unmounted';
  switch (step.type) {
    case 'put':
      return renderWithValue(getPutLabel(log.getCode(step.index)));
    case 'settled':
      return renderWithValue('Resolved to');
    case 'threw':
      return renderWithValue('Threw');
    case 'miss':
      return step.index >= log.start && log.getCode(step.index) & Code.MOUNT ? 'Mounted' : 'Missed';
    case 'refresh':
      return 'Refreshed';
    case 'gap':
      return 'Events are missing';
    case 'present':
      return 'Already cached';
    case 'not-kept': {
      const cause = explainRemoval(history, step);
      return cause ? describeCauseEvent(cause, cache) : 'Returned, and was not cached';
    }
    default:
      return describeCauseEvent(
        explainRemoval(history, step) ?? { type: 'gap', eventIndex: step.index },
        cache,
      );
  }
}
