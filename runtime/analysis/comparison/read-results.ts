import * as Code from '../../protocol/event-codes.js';
import {
  type CacheDescriptor,
  type CacheEvent,
  createEmptyEvent,
  type Preview,
} from '../../protocol/events.js';
import type { KeyId } from '../../protocol/key-id.js';
import type { Timeline } from '../../replay/timeline.js';
import { CallArguments } from './call-arguments.js';
import { UNKNOWN_THROW } from './unread-objects.js';

const EVENTS_PER_STEP = 4096;

/** What a call returned or threw, or what was stored in a plain cache. */
export interface Result {
  meta: CacheDescriptor;
  /** The call's arguments, or a plain cache's key. */
  args: KeyId;
  /** The key that it was computed for. Undefined for a hit and for a call that made no lookup. */
  key: KeyId | undefined;
  value: Preview;
  isOutermost: boolean;
  /** The index of its event. */
  index: number;
}

/** Returns the result that an event reports for its key, if any. */
export function getEventResult({ code, value }: CacheEvent): Preview | undefined {
  if ((code & Code.KIND_BITS) === Code.THROW && Code.isUnobserved(code)) return UNKNOWN_THROW;
  if (!Code.hasValue(code) || code & Code.PENDING || value === undefined) return undefined;
  return (code & Code.KIND_BITS) === Code.THROW || code & Code.REJECTED ? `threw ${value}` : value;
}

/** Tracks what a hit returns: its entry's value, if the call that stored it returned the same. */
class ServedValues {
  /** By cache id, and then by slot. */
  readonly #entries = new Map<number, { value: Preview | undefined; isReturned: boolean }[]>();

  /** Returns the result of `event` if it is a hit. */
  processEvent({ code, cache, value, fields }: CacheEvent, slot: number): Preview | undefined {
    const kind = code & Code.KIND_BITS;
    if (kind === Code.SNAPSHOT || kind === Code.CLEAR) this.#entries.delete(cache);
    const entries = this.#entries.get(cache) ?? [];
    this.#entries.set(cache, entries);
    const entry = entries[slot];
    if (kind === Code.HIT) return entry?.isReturned ? entry.value : fields?.served;
    if (kind === Code.PUT && slot > 0) entries[slot] = { value, isReturned: false };
    else if (kind === Code.RETURN && entry)
      entry.isReturned = !(code & Code.PENDING) && entry.value === value;
    return undefined;
  }
}

/** Visits the results of a run in order. Yields progress from 0 to 1. */
export function* readResults(timeline: Timeline, visit: (result: Result) => void): Generator<number, void> {
  const { log, caches } = timeline;
  const { start, end } = log;
  const [callArguments, servedValues] = [new CallArguments(), new ServedValues()];
  const event = createEmptyEvent();
  for (let index = start; index < end; index++) {
    if (index % EVENTS_PER_STEP === 0) yield (index - start) / (end - start);
    const { code, cache, key, depth } = log.read(index, event);
    const kind = code & Code.KIND_BITS;
    const meta = kind === Code.GAP ? undefined : caches.get(cache);
    // A React instance has many results under one key, and some of their previews are placeholders.
    if (!meta || meta.react) continue;
    const args = callArguments.processEvent(event, meta);
    const hasCalls = meta.kind === 'function' && !meta.lacks?.calls;
    const served = hasCalls ? servedValues.processEvent(event, log.getSlot(index)) : undefined;
    // A function's result is its return value. Before that, its table may hold a sentinel or a partial sum.
    if (hasCalls && (kind === Code.PUT || kind === Code.SETTLE)) continue;
    const value = served ?? getEventResult(event);
    if (value === undefined || args === undefined) continue;
    const isComputed = kind !== Code.HIT && !(code & Code.ENTERED);
    const isOutermost = (code & Code.CALL) !== 0 && depth === 0;
    visit({ meta, args, key: isComputed ? key : undefined, value, isOutermost, index });
  }
}
