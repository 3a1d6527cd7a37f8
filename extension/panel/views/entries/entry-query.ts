import { type CacheMetadata, getPartLabels, type KeyId } from '../../../../runtime/protocol/index.js';
import type { CacheState } from '../../../../runtime/replay/index.js';
import type { Estimate } from '../../features/memory/memory-meter.js';
import { getEntryBytes } from '../../features/memory/use-memory.js';
import { createKeyMatcher } from '../../ui/format/key-match.js';
import { type FilterQuery, getTextFilter } from '../../ui/format/text-filter.js';
import { QueryResultRows } from './entry-rows.js';
import { sortIncrementally } from './incremental-sort.js';
import { type SortKey, SortKeys } from './sort-keys.js';

export type SortColumn =
  'position' | 'key' | 'value' | 'hits' | 'weight' | 'age' | 'cost' | 'expires' | 'memory';

export interface Sort {
  column: SortColumn;
  descending: boolean;
}

/** An entry matches if its key or its value does. */
export interface EntryQuery extends FilterQuery {
  sort: Sort;
  /** Required to sort by memory. */
  estimate?: Estimate;
}

export const BY_RECENCY: Sort = { column: 'position', descending: false };

const ENTRIES_PER_STEP = 256;

export function isDefaultQuery({ text, sort }: EntryQuery): boolean {
  return text === '' && sort.column === 'position' && !sort.descending;
}

/** Reverses `sort` if `column` is already sorted. Hits, weight, cost and memory start in descending order. */
export function getNextSort(sort: Sort, column: SortColumn): Sort {
  if (sort.column === column) return { column, descending: !sort.descending };
  return { column, descending: ['hits', 'weight', 'cost', 'memory'].includes(column) };
}

/**
 * Filters and sorts `state`, which must not change until the generator returns. In recency order the first
 * matches are already final, so partial results are yielded.
 */
export function* runQuery(
  cache: CacheMetadata,
  state: CacheState,
  { text, isPattern, sort, estimate }: EntryQuery,
): Generator<QueryResultRows | undefined, QueryResultRows> {
  const total = state.size + state.pinned.length;
  const slots = new Int32Array(total);
  const positions = new Int32Array(state.keys.length);
  const byRecency = isDefaultQuery({ text: '', sort });
  const sortKeys = new SortKeys(byRecency ? 0 : state.keys.length, sort.descending);
  const filter = getTextFilter({ text, isPattern });
  const matchesKey = createKeyMatcher(filter);
  const matchesEntry = (slot: number): boolean =>
    matchesKey(cache, state.keys[slot] as KeyId) || filter.test(String(state.values[slot] ?? ''));

  let count = 0;
  for (let index = 0, slot = 0; index < total; index++) {
    slot = index < state.size ? state.getOlderSlot(slot) : state.pinned[index - state.size];
    positions[slot] = index < state.size ? index + 1 : 0;
    if (text === '' || matchesEntry(slot)) {
      slots[count++] = slot;
      if (!byRecency)
        sortKeys.add(
          slot,
          sort.column === 'position' ? index : getSortKey(state, slot, sort.column, estimate),
        );
    }
    if ((index + 1) % ENTRIES_PER_STEP === 0) {
      yield byRecency ? new QueryResultRows(state, slots.subarray(0, count), positions) : undefined;
    }
  }
  const matchedSlots = slots.subarray(0, count);
  const sorted = byRecency
    ? matchedSlots
    : yield* sortIncrementally(matchedSlots, (a, b) => sortKeys.compare(a, b));
  return new QueryResultRows(state, sorted, positions);
}

const NUMERIC_FIELD_BY_COLUMN = {
  hits: 'hitCounts',
  age: 'putTimes',
  cost: 'costs',
  expires: 'expiries',
} as const;

function getSortKey(
  state: CacheState,
  slot: number,
  column: Exclude<SortColumn, 'position'>,
  estimate: Estimate | undefined,
): SortKey {
  if (column === 'memory') return getEntryBytes(estimate, state.getEntry(slot)) || undefined;
  if (column === 'value') return state.values[slot];
  if (column === 'weight') return state.weights?.[slot];
  if (column === 'key') {
    const key = state.keys[slot] as KeyId;
    return typeof key === 'number' ? key : getPartLabels(key);
  }
  const number = state[NUMERIC_FIELD_BY_COLUMN[column]].get(slot);
  if (Number.isNaN(number) || (column === 'expires' && number === 0)) return undefined;
  return column === 'age' ? -number : number;
}
