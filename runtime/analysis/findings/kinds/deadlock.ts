// An async call waits for the pending calls that it started or hit. The caller of a call is known while it is on the
// stack, and after an await only if the event has the field `parent`. A cycle in this wait-for graph proves a
// deadlock. Where a caller is unknown, the calls that could form a cycle are listed once they have stalled.

import * as Code from '../../../protocol/event-codes.js';
import type { CacheEvent } from '../../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../../protocol/key-id.js';
import { formatDuration } from '../../formatting/quantities.js';
import { createMissSite, type FindingDefinition } from '../definition.js';
import { type Call, type CallRecord, toCallRecord } from '../detection/call-stack.js';
import type { Evidence, SourceDetector } from '../detection/detector.js';
import { formatCycle, formatList } from '../message.js';

export interface DeadlockEvidence extends Evidence {
  type: 'deadlock';
  /** Each call awaits the next, and the last awaits the first; or, with `stalledFor`, calls that may do so. */
  calls: CallRecord[];
  /** Milliseconds. */
  stalledFor: number | undefined;
}

const STALL_TIMEOUT_MS = 2000;
const MAX_PENDING_CALLS = 10_000;
const MAX_LISTED_CALLS = 6;

interface PendingCall {
  readonly call: Call;
  readonly waitsFor: Call[];
  /** Its latest hit by an unknown caller, which may be one of the calls that it waits for. */
  unattributedHit: { event: number; time: number } | undefined;
}

function getEntryId(cacheId: number, key: KeyId): string {
  return `${cacheId} ${getKeyIdentity(key)}`;
}

class DeadlockDetector implements SourceDetector<DeadlockEvidence> {
  /** In the order that they returned their promises. */
  readonly #pending = new Map<Call, PendingCall>();
  readonly #byEntry = new Map<string, Call>();
  readonly #byNumber = new Map<number, Call>();
  /** For each call that is still on the stack, the calls that it waits for. */
  readonly #waitsOfRunning = new WeakMap<Call, Call[]>();

  get dependsOnTime(): boolean {
    return [...this.#pending.values()].some(({ unattributedHit }) => unattributedHit !== undefined);
  }

  onCallStart({ code, time }: CacheEvent, hit: Call): void {
    if ((code & Code.KIND_BITS) !== Code.HIT || this.#byEntry.size === 0) return;
    const awaited = this.#byEntry.get(getEntryId(hit.cache, hit.key));
    if (awaited === undefined) return;
    this.#addWait(hit, awaited);
    let outermost = hit;
    while (outermost.caller) outermost = outermost.caller;
    // Within one synchronous run, every call that the awaited call made is known.
    if (hit.asyncParent !== undefined || outermost.event < awaited.event) return;
    (this.#pending.get(awaited) as PendingCall).unattributedHit = { event: hit.event, time };
  }

  /** A call that returns a promise is tracked if a later event will report its settlement. */
  onCallEnd({ code }: CacheEvent, call: Call): void {
    if ((code & Code.PENDING) === 0) return;
    const isStored = (call.putCode & Code.PENDING) !== 0;
    if ((!isStored && call.number === undefined) || this.#pending.size >= MAX_PENDING_CALLS) return;
    this.#pending.set(call, {
      call,
      waitsFor: this.#waitsOfRunning.get(call) ?? [],
      unattributedHit: undefined,
    });
    if (isStored) this.#byEntry.set(getEntryId(call.cache, call.key), call);
    if (call.number !== undefined) this.#byNumber.set(call.number, call);
    this.#addWait(call, call);
  }

  onChange({ code, cache, key, fields }: CacheEvent): void {
    if (this.#pending.size === 0) return;
    const kind = code & Code.KIND_BITS;
    if (kind === Code.FINISH) {
      this.#removeCall(this.#byNumber.get(fields?.call ?? -1));
    } else if (kind === Code.SETTLE || kind === Code.PUT || Code.isRemoval(kind)) {
      const entry = getEntryId(cache, key as KeyId);
      const call = this.#byEntry.get(entry);
      this.#byEntry.delete(entry);
      if (kind === Code.SETTLE || call?.number === undefined) this.#removeCall(call);
    } else if (kind === Code.DISPOSED) {
      // A cycle outlives its cache, which is often collected because of it. Other calls may have been cut short.
      for (const pending of code & Code.COLLECTED ? [] : this.#pending.values())
        if (pending.call.cache === cache) pending.unattributedHit = undefined;
    } else if (kind === Code.CLEAR || !Code.isUsageEvent(kind) || Code.invalidatesEntries(kind)) {
      for (const call of this.#pending.keys())
        if (kind === Code.GAP || call.cache === cache) this.#removeCall(call);
    }
  }

  listEvidence(now: number): (DeadlockEvidence & { cache: number })[] {
    const cycle = this.#findCycle();
    if (cycle)
      return [
        { type: 'deadlock', cache: cycle[0].cache, calls: cycle.map(toCallRecord), stalledFor: undefined },
      ];
    for (const { call, unattributedHit: hit } of this.#pending.values()) {
      if (hit === undefined || now - hit.time < STALL_TIMEOUT_MS) continue;
      const startedBetween = [...this.#pending.keys()].filter(
        ({ event }) => event > call.event && event < hit.event,
      );
      if (startedBetween.length === 0) continue;
      const calls = [
        call,
        ...startedBetween.sort((a, b) => a.event - b.event).slice(1 - MAX_LISTED_CALLS),
      ].map(toCallRecord);
      return [{ type: 'deadlock', cache: call.cache, calls, stalledFor: now - hit.time, suspected: true }];
    }
    return [];
  }

  #addWait({ caller, asyncParent }: Call, awaited: Call): void {
    if (caller) {
      const waits = this.#waitsOfRunning.get(caller) ?? [];
      if (waits.length < MAX_PENDING_CALLS) waits.push(awaited);
      this.#waitsOfRunning.set(caller, waits);
      return;
    }
    const parent = this.#byNumber.get(asyncParent ?? -1);
    const waits = parent && this.#pending.get(parent)?.waitsFor;
    if (waits && waits.length < MAX_PENDING_CALLS) waits.push(awaited);
  }

  #removeCall(call: Call | undefined): void {
    if (call === undefined) return;
    this.#pending.delete(call);
    this.#byNumber.delete(call.number ?? -1);
    const entry = getEntryId(call.cache, call.key);
    if (this.#byEntry.get(entry) === call) this.#byEntry.delete(entry);
  }

  /** An iterative depth-first search. The returned cycle starts with its oldest call. */
  #findCycle(): Call[] | undefined {
    const visited = new Set<Call>();
    for (const start of this.#pending.keys()) {
      const path = [{ call: start, next: 0 }];
      const onPath = new Set([start]);
      while (path.length > 0 && !visited.has(start)) {
        const step = path[path.length - 1];
        const awaited = this.#pending.get(step.call)?.waitsFor[step.next++];
        if (awaited === undefined) {
          visited.add(step.call);
          onPath.delete(step.call);
          path.pop();
        } else if (onPath.has(awaited)) {
          const cycle = path.slice(path.findIndex(({ call }) => call === awaited)).map(({ call }) => call);
          const oldest = cycle.indexOf(cycle.reduce((a, b) => (b.event < a.event ? b : a)));
          return [...cycle.slice(oldest), ...cycle.slice(0, oldest)];
        } else if (!visited.has(awaited)) {
          path.push({ call: awaited, next: 0 });
          onPath.add(awaited);
        }
      }
    }
    return undefined;
  }
}

export const deadlock: FindingDefinition<DeadlockEvidence> = {
  kind: 'deadlock',
  scope: 'source',
  createDetector: () => new DeadlockDetector(),
  appliesToDependencies: true,
  listCalls: ({ calls }) => calls,
  // The last call closes the cycle.
  findFaultSite: ({ calls }) => createMissSite(calls.at(-1)),
  describe({ calls, stalledFor }, _, formatCall) {
    const advice =
      'Break the cycle: pass down the list of pending calls, and skip or reject a call that is already in it.';
    if (stalledFor === undefined) {
      return {
        title: 'Deadlock: async calls await each other',
        evidence: `${formatCycle(calls, formatCall)}. Each is still pending.`,
        fix: `A call that hits a pending entry awaits it, so none of these can settle. ${advice}`,
      };
    }
    const [first, ...others] = calls.map(formatCall);
    const caveat = 'The caller of a call after an await is unknown';
    const stall = Number.isFinite(stalledFor)
      ? `none has settled in the ${formatDuration(stalledFor)} since. ${caveat}, so they may also just be slow`
      : `the event loop emptied with none settled. ${caveat}`;
    return {
      title: 'Possible deadlock: async calls may be awaiting each other',
      evidence: `${first} was called again while it was pending, after ${formatList(others)} had started, and ${stall}.`,
      fix: `If one of them awaits ${first}, and ${first} awaits it, they never settle. ${advice}`,
    };
  },
};
