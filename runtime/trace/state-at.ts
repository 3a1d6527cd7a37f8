import { computeBrokenList, formatDefect } from '../analysis/list/index.js';
import { FROM_PANEL, ORIGIN_BITS, PENDING } from '../protocol/event-codes.js';
import type { CacheInfo } from '../protocol/events.js';
import { formatKeyLabel } from '../protocol/key-id.js';
import type { CacheState } from '../replay/cache-state.js';
import { findCache } from './files/trace-content.js';
import { getTraceContent, type Trace } from './trace.js';

export interface TraceEntry {
  /** The key, formatted as source code: `fib(12)` or `"a"`. Two keys may have the same label. */
  label: string;
  /** A finite number itself, anything else as a short preview; undefined where values are left out. */
  value: number | string | undefined;
  hits: number;
  /** Its value came from the panel. */
  edited: boolean;
  /** Its promise has not settled. */
  pending: boolean;
  /** Epoch milliseconds, for an entry that expires. */
  expiresAt: number | undefined;
  /** In a cache that weighs its entries. */
  weight?: number;
}

export interface TraceState extends CacheInfo {
  /** Most recent first. */
  entries: TraceEntry[];
  /** The `initial` entries, which are outside the order and outside maxSize. */
  pinned: TraceEntry[];
  /** One sentence for each defect, while the linked list of a hand-written cache is broken. */
  defects?: string[];
}

/**
 * A cache after the first `eventCount` events of a trace: 0 is the starting state, and the default is the
 * end. Before the cache was made, it is empty with a maxSize of 0.
 *
 * @param cache Its name; or its id, where caches share a name.
 * @throws RangeError for an unknown or ambiguous cache, a count out of range, or a moment inside a gap.
 */
export function stateAt(trace: Trace, cache: string | number, eventCount?: number): TraceState {
  const { timeline } = getTraceContent(trace);
  const meta = findCache(timeline, cache);
  const { end } = timeline.log;
  const position = eventCount ?? end;
  if (!Number.isInteger(position) || position < 0 || position > end) {
    const got = typeof position === 'string' ? JSON.stringify(position) : String(position);
    throw new RangeError(`eventCount must be an integer from 0 to ${end}; got ${got}`);
  }
  const state = timeline.computeState(meta.id, position) as CacheState;
  if (state.status === 'unknown') {
    throw new RangeError(
      `The state of "${meta.name}" after ${position} events is unknown: that is inside a gap`,
    );
  }
  const toTraceEntry = (slot: number): TraceEntry => {
    const { key, value, hits, flags, expiresAt, weight } = state.getEntry(slot);
    return {
      label: formatKeyLabel(meta, key),
      value,
      hits,
      edited: (flags & ORIGIN_BITS) === FROM_PANEL,
      pending: (flags & PENDING) !== 0,
      expiresAt: expiresAt || undefined,
      ...(weight !== undefined && { weight }),
    };
  };
  const { hits, misses, evictions, size, maxSize, weight } = state;
  const { maxWeight = Infinity } = meta;
  const weightFields = (state.weights || meta.maxWeight !== undefined) && { weight, maxWeight };
  const entries = Array.from(state.getOrder(), toTraceEntry);
  const defects =
    state.structure &&
    computeBrokenList(state).defects.map((defect) =>
      formatDefect(defect, meta, (key) => formatKeyLabel(meta, key)),
    );
  return {
    hits,
    misses,
    evictions,
    size,
    maxSize,
    ...weightFields,
    entries,
    pinned: state.pinned.map(toTraceEntry),
    ...(defects && { defects }),
  };
}
