import * as Code from '../../protocol/event-codes.js';
import type { KeyId } from '../../protocol/key-id.js';
import type { EventLog } from '../../replay/event-log.js';
import type { Timeline } from '../../replay/timeline.js';
import { findDifferingArguments, getContentId } from './equal-keys.js';
import type { KeyHistory, Step } from './key-history.js';
import { isSingleEntryCache } from './nearest-call.js';

/** The maximum number of earlier events to search for an equal object. */
const MAX_SEARCH_EVENTS = 20_000;

/** Why an entry was removed or a value was not stored. `eventIndex` is the event in which that happened. */
export type Removal =
  | { type: 'evicted'; eventIndex: number; by: KeyId | undefined }
  | { type: 'resized'; eventIndex: number; maxSize: number }
  | { type: 'deleted' | 'cleared'; eventIndex: number; fromPanel: boolean }
  | {
      type: 'expired' | 'rejected' | 'collected' | 'undone' | 'refused' | 'too-heavy' | 'unlisted';
      eventIndex: number;
    };

export type MissCause =
  | Removal
  | { type: 'first-use' | 'refresh' | 'before-history' }
  /** The earlier miss at `eventIndex` had different objects of equal content in `argumentNumbers`. */
  | { type: 'equal-object'; eventIndex: number; argumentNumbers: number[] }
  /** A library cached the key at `eventIndex`, and does not report why it called the function again. */
  | { type: 'untold'; eventIndex: number }
  /** A hand-written table had the key at `eventIndex`, but the function's own guard rejected its value. */
  | { type: 'passed-over'; eventIndex: number }
  /** The outcome of the previous miss: `unfinished` is a call that had not ended, `never-put` a plain get. */
  | { type: 'threw' | 'not-kept' | 'unfinished' | 'never-put' | 'gap'; eventIndex: number };

/** Returns the cause of the miss at `index`, which must be one of the steps of `history`. */
export function explainMiss(history: KeyHistory, index: number): MissCause {
  const { log } = history.timeline;
  if (log.getCode(index) & Code.REFRESH) return { type: 'refresh' };
  const step: Step | undefined = history.steps[history.countStepsBefore(index) - 1];
  if (step === undefined) {
    return (
      findEqualObjectMiss(history.timeline, index) ?? {
        type: history.complete ? 'first-use' : 'before-history',
      }
    );
  }
  const eventIndex = step.index;
  const isTable = history.timeline.caches.get(history.cache)?.library === 'hand-written';
  if (isTable && step.cached) return { type: 'passed-over', eventIndex };
  switch (step.type) {
    case 'not-kept':
      return explainRemoval(history, step) ?? { type: 'not-kept', eventIndex };
    case 'threw':
    case 'gap':
      return { type: step.type, eventIndex };
    case 'miss':
    case 'refresh':
      return { type: log.getCode(eventIndex) & Code.CALL ? 'unfinished' : 'never-put', eventIndex };
  }
  const removal = explainRemoval(history, step);
  if (removal) return removal;
  // A miss on a key that was last seen cached means that its removal went unreported.
  const { kind, library } = history.timeline.caches.get(history.cache) ?? {};
  const isOpaque = kind === 'function' && library !== undefined && library !== 'hand-written';
  return isOpaque ? { type: 'untold', eventIndex } : { type: 'gap', eventIndex: index };
}

/** Undefined for a step that removes nothing. */
export function explainRemoval(
  { timeline, cache }: KeyHistory,
  { type, index: eventIndex }: Step,
): Removal | undefined {
  const { log } = timeline;
  if (type === 'evicted') return explainEviction(log, eventIndex);
  if (type === 'expired' || type === 'undone') return { type, eventIndex };
  if (type !== 'deleted' && type !== 'cleared' && type !== 'not-kept') return undefined;
  const code = log.getCode(eventIndex);
  if (code & Code.FILTERED) return { type: 'refused', eventIndex };
  if (code & Code.EXCEEDS_MAX_WEIGHT) return { type: 'too-heavy', eventIndex };
  if (type === 'not-kept') return undefined;
  if (code & Code.PENDING) return { type: 'rejected', eventIndex };
  if (code & Code.COLLECTED) return { type: 'collected', eventIndex };
  const fromPanel = (code & Code.ORIGIN_BITS) === Code.FROM_PANEL;
  const isOrderUnknown = timeline.caches.get(cache)?.order === 'unknown';
  return type === 'deleted' && isOrderUnknown && !fromPanel
    ? { type: 'unlisted', eventIndex }
    : { type, eventIndex, fromPanel };
}

/** The put, settlement or resize that causes evictions follows them in the log. */
function explainEviction(log: EventLog, eventIndex: number): Removal {
  for (let index = eventIndex + 1; index < log.end; index++) {
    const kind = log.getKind(index);
    if (kind === Code.GAP) break;
    if (
      log.getCacheId(index) !== log.getCacheId(eventIndex) ||
      kind === Code.EVICTION ||
      kind === Code.EXPIRY
    )
      continue;
    if (kind === Code.RESIZE) return { type: 'resized', eventIndex, maxSize: log.read(index).amount };
    if (kind === Code.PUT || kind === Code.SETTLE)
      return { type: 'evicted', eventIndex, by: log.getKey(index) };
    break;
  }
  return { type: 'evicted', eventIndex, by: undefined };
}

function findEqualObjectMiss(timeline: Timeline, index: number): MissCause | undefined {
  const { log } = timeline;
  const key = log.getKey(index) as KeyId;
  const content = getContentId(key);
  if (content === undefined) return undefined;
  const isSingle = isSingleEntryCache(timeline, index);
  for (
    let eventIndex = index - 1;
    eventIndex >= Math.max(log.start, index - MAX_SEARCH_EVENTS);
    eventIndex--
  ) {
    if (log.getKind(eventIndex) !== Code.MISS || log.getCacheId(eventIndex) !== log.getCacheId(index))
      continue;
    const other = log.getKey(eventIndex) as KeyId;
    if (getContentId(other) === content) {
      return { type: 'equal-object', eventIndex, argumentNumbers: findDifferingArguments(key, other) };
    }
    // Even the same object would have missed.
    if (isSingle) break;
  }
  return undefined;
}
