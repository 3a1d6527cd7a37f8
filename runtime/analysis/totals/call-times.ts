import * as Code from '../../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent } from '../../protocol/events.js';

interface OpenCall {
  meta: CacheDescriptor;
  depth: number;
  startTime: number;
  /** Milliseconds that a hit spends too, since they precede the lookup. */
  beforeLookupTime: number;
  /** Milliseconds in nested misses of other caches, which keep those results themselves. */
  otherCacheTime: number;
  /** Milliseconds in nested misses that another cache of the same name counts. */
  siblingTime: number;
  /** It has started an async miss of another cache, so the part of its time that is its own is unknown. */
  awaitsOtherCache: boolean;
}

interface SourceCalls {
  stack: OpenCall[];
  /** By `call` field, the calls whose promises have not settled. */
  pending: Map<number, OpenCall>;
}

/** Follows calls across caches, so that no time is attributed to two caches that are summed. */
export class CallTimes {
  /** After a call's end or FINISH: the milliseconds that a hit on its result skips, or NaN if that is unknown. */
  skippedTime: number = Number.NaN;
  /** After a call's end: the part of its duration that other caches of the same name count as their miss time. */
  siblingTime = 0;
  readonly #sources = new Map<number, SourceCalls>();
  #sourceId: number | undefined;
  #calls: SourceCalls = { stack: [], pending: new Map() };

  /** @param isOutermost For a call's end: its cache counts its duration as miss time. */
  processEvent(event: CacheEvent, meta: CacheDescriptor, isOutermost: boolean): void {
    const { code, fields } = event;
    const kind = code & Code.KIND_BITS;
    if (!(code & Code.CALL) && kind !== Code.FINISH) return;
    if (meta.source.id !== this.#sourceId) this.#selectSource(meta.source.id);
    if (kind === Code.FINISH) {
      const call = this.#calls.pending.get(fields?.call ?? -1);
      this.#calls.pending.delete(fields?.call ?? -1);
      this.skippedTime = call ? computeSkippedTime(call, event.time - call.startTime) : Number.NaN;
    } else if (kind === Code.ENTER || kind === Code.MISS) this.#beginCall(event, meta);
    else if (kind !== Code.HIT || code & Code.ENTERED) this.#endCall(event, meta, isOutermost);
  }

  #selectSource(sourceId: number): void {
    this.#sourceId = sourceId;
    this.#calls = this.#sources.get(sourceId) ?? { stack: [], pending: new Map() };
    this.#sources.set(sourceId, this.#calls);
  }

  #beginCall({ code, depth, time, fields }: CacheEvent, meta: CacheDescriptor): void {
    const entered = this.#popCall(depth, meta);
    if (entered && code & Code.ENTERED) {
      entered.beforeLookupTime = time - entered.startTime - entered.otherCacheTime;
      this.#calls.stack.push(entered);
      return;
    }
    const asyncParent = fields?.parent === undefined ? undefined : this.#calls.pending.get(fields.parent);
    if (asyncParent && asyncParent.meta !== meta) asyncParent.awaitsOtherCache = true;
    this.#calls.stack.push({
      meta,
      depth,
      startTime: time,
      beforeLookupTime: 0,
      otherCacheTime: 0,
      siblingTime: 0,
      awaitsOtherCache: false,
    });
  }

  #endCall({ code, depth, amount, fields }: CacheEvent, meta: CacheDescriptor, isOutermost: boolean): void {
    const call = this.#popCall(depth, meta);
    this.skippedTime = call ? computeSkippedTime(call, amount) : Number.NaN;
    this.siblingTime = call?.siblingTime ?? 0;
    if (!call) return;
    const isPending = (code & Code.PENDING) !== 0 && fields?.call !== undefined;
    if (isPending) this.#calls.pending.set(fields.call as number, call);
    const parent = this.#calls.stack.at(-1);
    if (!parent) return;
    const hasResult = (code & Code.KIND_BITS) === Code.RETURN && !(code & Code.ENTERED);
    const isOtherCache = hasResult && parent.meta !== meta;
    parent.otherCacheTime += isOtherCache ? amount || 0 : call.otherCacheTime;
    parent.siblingTime += isOutermost && parent.meta.name === meta.name ? amount || 0 : call.siblingTime;
    parent.awaitsOtherCache ||= call.awaitsOtherCache || (isOtherCache && isPending);
  }

  /** Removes the call at `depth`, and any deeper ones whose ends were dropped. */
  #popCall(depth: number, meta: CacheDescriptor): OpenCall | undefined {
    const { stack } = this.#calls;
    let call: OpenCall | undefined;
    while (stack.length > 0 && stack[stack.length - 1].depth >= depth) call = stack.pop();
    return call?.depth === depth && call.meta === meta ? call : undefined;
  }
}

function computeSkippedTime(call: OpenCall, duration: number): number {
  if (call.meta.worksAfterHit || call.awaitsOtherCache) return Number.NaN;
  return Math.max(0, duration - call.beforeLookupTime - call.otherCacheTime);
}
