import * as Code from '../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent, Notice } from '../protocol/events.js';
import { formatKeyLabel } from '../protocol/key-id.js';
import type { Timeline } from '../replay/timeline.js';

const ORIGINS = ['code', 'computation', 'panel', 'store'] as const;

/** An event of a trace. A field that does not apply to its kind is absent. */
export interface TraceEvent {
  /** From 1. `stateAt(trace, name, sequence)` is the state just after it. */
  sequence: number;
  kind: Code.EventKind;
  /** Epoch milliseconds: exact for a call's miss and end, and otherwise the clock's last reading. */
  time: number;
  /** The cache's name. A gap has none if every cache of its source lost events. */
  cache?: string;
  cacheId?: number;
  /** The key, formatted as source code: `fib(12)` or `"a"`. */
  label?: string;
  /** A finite number itself; any other value or error as a short preview. */
  value?: number | string;
  /** Set for a put, and for any other change that the panel or a store made. */
  origin?: (typeof ORIGINS)[number];
  /** For a call, the number of enclosing memoized calls. */
  depth?: number;
  /** For a return, throw or finish, the milliseconds since the call began. */
  duration?: number;
  /** A unique call number, set on the return of an async call and on its finish. */
  call?: number;
  /** For a call made after an await, the `call` number of its caller. */
  parent?: number;
  /** For a finish: the promise was rejected, and `value` is the error. */
  rejected?: true;
  /** For a throw: the error is unknown. For a finish: the outcome is unknown, and a later finish may report it. */
  unobserved?: true;
  /** For a put or a settle, in a cache that weighs its entries. */
  weight?: number;
  /** The new limit, for a resize. */
  maxSize?: number;
  /** For a gap, the number of dropped events, or 0 if unknown. */
  dropped?: number;
  /** For the totals of a recursion with no cache. `distinctCalls` is absent if its calls were not compared. */
  calls?: number;
  distinctCalls?: number;
  /** The text of a notice. */
  message?: string;
}

export function describeEvent(timeline: Timeline, index: number): TraceEvent {
  const event = timeline.log.read(index);
  return toTraceEvent(event, timeline.caches.get(event.cache), index);
}

export function toTraceEvent(
  cacheEvent: CacheEvent,
  meta: CacheDescriptor | undefined,
  index: number,
): TraceEvent {
  const { code, cache, key, value, time, depth, amount, detail, fields } = cacheEvent;
  const kind = code & Code.KIND_BITS;
  const event: TraceEvent = { sequence: index + 1, kind: Code.getKindName(kind), time };
  if (kind === Code.GAP || !meta) return { ...event, dropped: amount };
  event.cache = meta.name;
  event.cacheId = cache;
  if (key !== undefined) event.label = formatKeyLabel(meta, key);
  if (value !== undefined) event.value = value;
  if (kind === Code.PUT || code & Code.ORIGIN_BITS) event.origin = getOrigin(code);
  if (code & Code.CALL) event.depth = depth;
  if ((Code.endsCall(kind) || kind === Code.FINISH) && !Number.isNaN(amount)) event.duration = amount;
  if (fields?.call !== undefined) event.call = fields.call;
  if (fields?.parent !== undefined) event.parent = fields.parent;
  if (kind === Code.FINISH && code & Code.REJECTED) event.rejected = true;
  if (Code.isUnobserved(code)) event.unobserved = true;
  if (kind === Code.CACHE_GAP) event.dropped = amount;
  if (fields?.weight !== undefined) event.weight = fields.weight;
  if (fields?.calls !== undefined) event.calls = fields.calls;
  if (fields?.distinctCalls !== undefined) event.distinctCalls = fields.distinctCalls;
  if (kind === Code.RESIZE) event.maxSize = amount;
  if (kind === Code.NOTICE) event.message = (detail as Notice).message;
  return event;
}

function getOrigin(flags: number): (typeof ORIGINS)[number] {
  return ORIGINS[(flags & Code.ORIGIN_BITS) / Code.FROM_COMPUTATION];
}
