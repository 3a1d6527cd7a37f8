import * as Code from '../../protocol/event-codes.js';
import type { Snapshot } from '../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import { findPartitionPoint } from '../../protocol/partition-point.js';
import { isFreshSnapshot, isFreshState } from '../../replay/history-start.js';
import { CONTRADICTION } from '../../replay/replay.js';
import type { Timeline } from '../../replay/timeline.js';

/**
 * - `present`: the entry was found in a snapshot, so its put is not recorded.
 * - `undone`: an undo in the panel removed it. `gap`: events are missing here.
 * - `not-kept`: its call returned without storing a value, or the cache rejected the value.
 */
export type StepType =
  | 'present'
  | 'miss'
  | 'refresh'
  | 'put'
  | 'settled'
  | 'threw'
  | 'not-kept'
  | 'evicted'
  | 'deleted'
  | 'expired'
  | 'cleared'
  | 'undone'
  | 'gap';

export interface Step {
  type: StepType;
  /** The event index; `log.start - 1` for an entry that predates the first event. */
  index: number;
  /** Whether the entry is cached after this step. */
  cached: boolean;
  /** For a gap, the index of the snapshot that ended it. Until then, `cached` is unknown. */
  endedAt?: number;
}

const REMOVALS: Record<number, StepType> = {
  [Code.EVICTION]: 'evicted',
  [Code.DELETE]: 'deleted',
  [Code.EXPIRY]: 'expired',
};

/** The history of one key in one cache, whether cached or not. Call `update` before reading. */
export class KeyHistory {
  /** All events except hits, in order. */
  steps: Step[] = [];
  /** The indexes of its hits. */
  hits: number[] = [];
  /** False if it may have had events before the first step. */
  complete = true;
  readonly #identity: KeyId;
  #start = -1;
  #position = 0;
  #pinned = false;
  #openGap: Step | undefined;
  #awaitsFirstSnapshot = false;

  constructor(
    readonly timeline: Timeline,
    readonly cache: number,
    readonly key: KeyId,
  ) {
    this.#identity = getKeyIdentity(key);
  }

  /** The index of the next event to read. */
  get position(): number {
    return this.#position;
  }

  /** Reads the new events, or at most `limit` of them. */
  update(limit: number = Number.POSITIVE_INFINITY): this {
    const { log } = this.timeline;
    if (this.#start < 0 || this.#position < log.start) this.#restart();
    else if (this.#start < log.start) this.#trim();
    const source = this.timeline.caches.get(this.cache)?.source.id;
    const end = Math.min(log.end, this.#position + limit);
    for (let index = this.#position; index < end; index++) {
      const kind = log.getKind(index);
      if (log.getCacheId(index) !== (kind === Code.GAP ? source : this.cache)) continue;
      if (Code.invalidatesEntries(kind) || log.getSlot(index) === CONTRADICTION) this.#processGap(index);
      else if (kind === Code.SNAPSHOT) this.#processSnapshot(index);
      else if (kind === Code.CLEAR && this.#cached && !this.#pinned) this.#addStep('cleared', index, false);
      else if (this.#matchesKey(log.getKey(index))) this.#processKeyEvent(kind, index);
    }
    this.#position = end;
    return this;
  }

  /** How many steps had happened by a position. */
  countStepsBefore(position: number): number {
    return findPartitionPoint(0, this.steps.length, (index) => this.steps[index].index >= position);
  }

  /** How many hits had happened by a position. */
  countHitsBefore(position: number): number {
    return findPartitionPoint(0, this.hits.length, (index) => this.hits[index] >= position);
  }

  /** Returns the index of the put that ended the computation begun by `miss`, if it precedes `position`. */
  findComputationEnd(miss: number, position: number): number | undefined {
    const step: Step | undefined = this.steps[this.countStepsBefore(miss + 1)];
    if (step?.type !== 'put' || step.index >= position) return undefined;
    const origin = this.timeline.log.getCode(step.index) & Code.ORIGIN_BITS;
    return origin === Code.FROM_COMPUTATION ? step.index : undefined;
  }

  get #cached(): boolean {
    return this.steps.at(-1)?.cached ?? false;
  }

  #matchesKey(key: KeyId | undefined): boolean {
    return key !== undefined && getKeyIdentity(key) === this.#identity;
  }

  #addStep(type: StepType, index: number, cached: boolean): void {
    this.steps.push({ type, index, cached });
  }

  #restart(): void {
    const { start } = this.timeline.log;
    const state = this.timeline.computeState(this.cache, start);
    const slot = state?.findSlot(this.key) ?? 0;
    this.#start = this.#position = start;
    this.steps = [];
    this.hits = [];
    this.#openGap = undefined;
    this.complete = isFreshState(state);
    this.#awaitsFirstSnapshot = state?.status === 'absent';
    this.#pinned = state?.pinned.includes(slot) ?? false;
    if (slot !== 0) this.#addStep('present', start - 1, true);
    else if (state?.status === 'unknown') this.#processGap(start - 1);
  }

  #trim(): void {
    const { start } = this.timeline.log;
    const dropped = this.steps.splice(0, this.countStepsBefore(start));
    this.hits.splice(0, this.countHitsBefore(start));
    this.#start = start;
    if (dropped.length > 0) this.complete = false;
    if (dropped.at(-1)?.cached) this.steps.unshift({ type: 'present', index: start - 1, cached: true });
  }

  #processGap(index: number): void {
    if (this.#awaitsFirstSnapshot || this.#openGap) return;
    this.#addStep('gap', index, false);
    this.#openGap = this.steps.at(-1);
  }

  #processSnapshot(index: number): void {
    const { code, detail } = this.timeline.log.read(index);
    const snapshot = detail as Snapshot;
    const entry = snapshot.entries.find((candidate) => this.#matchesKey(candidate.key));
    if (this.#awaitsFirstSnapshot) this.complete = isFreshSnapshot(code, snapshot);
    else if ((code & Code.ORIGIN_BITS) !== Code.FROM_PANEL) this.#processGap(index);
    this.#awaitsFirstSnapshot = false;
    if (this.#openGap) this.#openGap.endedAt = index;
    this.#openGap = undefined;
    this.#pinned = ((entry?.flags ?? 0) & Code.PINNED) !== 0;
    if (this.#cached !== (entry !== undefined)) this.#addStep(entry ? 'present' : 'undone', index, !!entry);
  }

  #processKeyEvent(kind: number, index: number): void {
    const code = this.timeline.log.getCode(index);
    // A call without a lookup has its arguments as its key, and they identify no entry.
    if (Code.endsCall(kind) && code & Code.ENTERED) return;
    if (kind === Code.HIT) {
      this.hits.push(index);
    } else if (kind === Code.MISS) {
      this.#addStep(code & Code.REFRESH ? 'refresh' : 'miss', index, this.#cached);
    } else if (kind === Code.PUT) {
      this.#pinned = (this.#cached && this.#pinned) || (code & Code.PINNED) !== 0;
      this.#addStep('put', index, true);
    } else if (kind in REMOVALS) {
      this.#addStep(REMOVALS[kind], index, false);
    } else if (kind === Code.THROW || kind === Code.SETTLE) {
      this.#addStep(kind === Code.THROW ? 'threw' : 'settled', index, this.#cached);
    } else if (kind === Code.NOTICE && code & (Code.FILTERED | Code.EXCEEDS_MAX_WEIGHT)) {
      // If the rejection deleted an entry, the previous step may have recorded it already.
      const last = this.steps.at(-1);
      const endedEntry = last?.type === 'deleted' && last.index === index - 1;
      const isRecorded =
        endedEntry && this.timeline.log.getCode(index - 1) & (Code.FILTERED | Code.EXCEEDS_MAX_WEIGHT);
      if (!isRecorded) this.#addStep('not-kept', index, this.#cached);
    } else if (kind === Code.RETURN && this.steps.at(-1)?.type === 'miss') {
      this.#addStep('not-kept', index, this.#cached);
    }
  }
}
