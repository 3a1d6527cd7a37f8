// Counts, for each memo and each of its causes, the misses that the cause is blamed for and their duration.

import { type Cause, getLocationId, parseCauseIndexes } from '../../../protocol/causes.js';
import { MOUNT } from '../../../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent } from '../../../protocol/events.js';
import type { KeyId } from '../../../protocol/key-id.js';
import type { Call } from '../detection/call-stack.js';

export const SLOW_MISS_MS = 0.5;

/** What one cause has done to one memo. */
export interface Effect {
  cache: number;
  /** The dependency or prop through which the value arrives. */
  input: string;
  misses: number;
  /** The misses whose duration is known, and the milliseconds that they took. */
  timedMisses: number;
  time: number;
  /** `time` without the misses that ran inside another miss with the same cause. */
  outerTime: number;
  /** `time` with each miss cut off at SLOW_MISS_MS, so that one garbage collection does not make a memo look slow. */
  cappedTime: number;
  /** The misses in which every unstable value has a known origin. */
  provenMisses: number;
  /** The ids of the root causes of those misses, its own included. */
  rootCauseIds: Set<string>;
  /** The latest miss. */
  key: KeyId;
  event: number;
}

export interface MemoCounts {
  readonly meta: CacheDescriptor;
  /** The hits, and the misses whose inputs were compared. */
  updateCount: number;
  /** By index in `meta.causes`. */
  readonly effects: Map<number, Effect>;
  /** By the event field `causes`. */
  readonly blames: Map<string, Blame>;
}

/** The effects that one value of the field `causes` counts towards. */
interface Blame {
  /** By root cause id. */
  effects: Map<string, Effect>;
  isProven: boolean;
}

/** Identifies what must be fixed: an expression, or else the first memo that a value of unknown origin defeats. */
export function getRootCauseId({ origin, upstreamId }: Cause, meta: CacheDescriptor): string {
  return origin ? getLocationId(origin.place) : `memo ${upstreamId ?? meta.graph?.id}`;
}

export class CauseCounter {
  readonly countsByCache = new Map<number, MemoCounts>();
  readonly #blamesByCall = new WeakMap<Call, Blame>();

  onCallStart({ code, fields }: CacheEvent, call: Call, meta: CacheDescriptor): void {
    const counts = this.countsByCache.get(meta.id) ?? {
      meta,
      updateCount: 0,
      effects: new Map(),
      blames: new Map(),
    };
    this.countsByCache.set(meta.id, counts);
    // While the panel is closed, most misses are not compared, and so say nothing about their causes.
    if (!call.isMiss || (!(code & MOUNT) && fields?.changes !== undefined)) counts.updateCount++;
    if (!call.isMiss || fields?.causes === undefined) return;
    const blame = counts.blames.get(fields.causes) ?? createBlame(fields.causes, counts);
    counts.blames.set(fields.causes, blame);
    this.#blamesByCall.set(call, blame);
    for (const effect of blame.effects.values()) {
      effect.misses++;
      effect.provenMisses += Number(blame.isProven);
      effect.key = call.key;
      effect.event = call.event;
    }
  }

  onCallEnd({ amount }: CacheEvent, call: Call): void {
    const isTimed = Number.isFinite(amount);
    // A `useCallback` computes nothing, so its duration is the instrumentation's own.
    const isCallback = this.countsByCache.get(call.cache)?.meta.react?.api === 'useCallback';
    const duration = isTimed && !isCallback ? amount : 0;
    for (const [rootCauseId, effect] of this.#blamesByCall.get(call)?.effects ?? []) {
      let { caller } = call;
      while (caller && !this.#blamesByCall.get(caller)?.effects.has(rootCauseId)) caller = caller.caller;
      effect.time += duration;
      effect.timedMisses += Number(isTimed);
      // A component whose render cannot be timed is not known to be cheap.
      effect.cappedTime += isTimed ? Math.min(duration, SLOW_MISS_MS) : SLOW_MISS_MS;
      if (caller === undefined) effect.outerTime += duration;
    }
  }
}

function createBlame(field: string, { meta, effects }: MemoCounts): Blame {
  const { causes = [], id: cache } = meta;
  const blame: Blame = { effects: new Map(), isProven: true };
  for (const index of parseCauseIndexes(field, causes)) {
    const cause = causes[index];
    const rootCauseId = getRootCauseId(cause, meta);
    // A value that arrives through two inputs still causes one miss.
    if (blame.effects.has(rootCauseId)) continue;
    const zeros = {
      misses: 0,
      time: 0,
      timedMisses: 0,
      outerTime: 0,
      cappedTime: 0,
      provenMisses: 0,
      key: 0,
      event: 0,
    };
    const effect = effects.get(index) ?? { cache, input: cause.input, rootCauseIds: new Set(), ...zeros };
    effects.set(index, effect);
    blame.effects.set(rootCauseId, effect);
    blame.isProven &&= cause.origin !== undefined;
  }
  for (const { rootCauseIds } of blame.effects.values())
    for (const id of blame.effects.keys()) rootCauseIds.add(id);
  return blame;
}
