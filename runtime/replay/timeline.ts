import { CLEAR, GAP, invalidatesEntries, KIND_BITS, SNAPSHOT } from '../protocol/event-codes.js';
import {
  type CacheDescriptor,
  type CacheEvent,
  createEmptyEvent,
  type Snapshot,
} from '../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../protocol/key-id.js';
import type { CacheCounts } from './cache-counts.js';
import { CacheState } from './cache-state.js';
import { EventLog } from './event-log.js';
import { CONTRADICTION, loadSnapshot, replay } from './replay.js';
import { SlotIndex } from './slot-index.js';

const MIN_CHECKPOINT_DISTANCE = 8192;
/** Copying is much of what `appendWithSlot` costs, so its checkpoints lie further apart, while a seek stays short. */
export const BULK_SPACING = 4;
const MAX_BULK_DISTANCE = 200_000;

interface Checkpoint {
  position: number;
  state: CacheState;
}

interface Track {
  meta: CacheDescriptor;
  head: CacheState;
  index: SlotIndex;
  /** Sorted by position. The first is at or before the start of the log. */
  checkpoints: Checkpoint[];
  /** The position after its last event. */
  changedAt: number;
}

/**
 * The history of some caches: their starting states and the events since. A position is a moment between
 * events: position `p` is the state after the event with index `p - 1`, from `log.start` to `log.end`.
 */
export class Timeline {
  readonly log = new EventLog();
  /** In the order that they were added. */
  readonly caches = new Map<number, CacheDescriptor>();
  /**
   * Epoch milliseconds up to which the program was observed, if that may be after its last event. Infinity if its
   * event loop drained. A stall emits no event, so only this shows how long it lasted.
   */
  endTime: number | undefined;
  readonly #tracks = new Map<number, Track>();
  /** A cache has a checkpoint at one of these positions only if it changed since its previous checkpoint. */
  readonly #checkpointPositions: number[] = [0];
  readonly #changed = new Set<Track>();
  #nextCheckpointPosition = MIN_CHECKPOINT_DISTANCE;
  #lastTrack: Track | undefined;
  readonly #spacing: number;

  /**
   * @param spacing Events between checkpoints per entry copied. Halving it halves seek time and doubles
   * checkpoint memory.
   */
  constructor(spacing = 1) {
    this.#spacing = spacing;
  }

  /** Declares a cache. Give `start` only before the first event; a later cache gets a SNAPSHOT event. */
  addCache(meta: CacheDescriptor, start?: Snapshot | 'unknown'): boolean {
    const head = new CacheState();
    if (start === 'unknown') head.status = start;
    else if (start) loadSnapshot(head, start);
    const index = new SlotIndex(head);
    const checkpoints = [{ position: 0, state: head.clone() }];
    this.#lastTrack = undefined;
    this.caches.set(meta.id, meta);
    this.#tracks.set(meta.id, { meta, head, index, checkpoints, changedAt: 0 });
    return index.rebuild();
  }

  /**
   * Appends a copy of `event` and replays it. Returns false if its cache is undeclared, in which case it is
   * discarded, or if it contradicts the state, which is then unknown until the next snapshot.
   */
  append(event: CacheEvent): boolean {
    const kind = event.code & KIND_BITS;
    if (kind === GAP) {
      this.log.push(event, 0);
      for (const track of this.#tracks.values()) {
        if (track.meta.source.id === event.cache && !track.head.disposed) this.#applyEvent(track, event, 0);
      }
      return true;
    }
    const track = this.#getTrack(event.cache);
    if (track === undefined) return false;
    let slot = track.head.status === 'known' ? track.index.assignSlot(event) : 0;
    if (kind === SNAPSHOT && !hasDistinctKeys(event.detail as Snapshot)) slot = CONTRADICTION;
    // Intern the key, so that the log does not retain an equal string for each event.
    const storedKey = slot > 0 ? track.head.keys[slot] : undefined;
    if (storedKey !== undefined && storedKey === event.key) event.key = storedKey;
    this.log.push(event, slot);
    this.#applyEvent(track, event, slot);
    if (this.log.end >= this.#nextCheckpointPosition) this.#createCheckpoint(this.#spacing);
    return slot !== CONTRADICTION;
  }

  /**
   * Like `append` but several times faster, for a writer that allocates slots itself. Afterwards the writer
   * must call `indexSlot` for each slot, so that keys can be found.
   */
  appendWithSlot(event: CacheEvent, slot: number): void {
    this.log.push(event, slot);
    this.#applyEvent(this.#getTrack(event.cache) as Track, event, slot);
    if (this.log.end >= this.#nextCheckpointPosition) this.#createCheckpoint(BULK_SPACING);
  }

  indexSlot(cacheId: number, slot: number): void {
    this.#getTrack(cacheId)?.index.registerSlot(slot);
  }

  /** Returns the latest state. It is mutated as events are appended, so do not retain or modify it. */
  getLatestState(cacheId: number): CacheState | undefined {
    return this.#getTrack(cacheId)?.head;
  }

  /** The slot of a key in the newest state, or 0. O(1). */
  findLatestSlot(cacheId: number, key: KeyId): number {
    return this.#tracks.get(cacheId)?.index.findSlot(key) ?? 0;
  }

  /** The position after this cache's last event: a cheap test of whether it changed. */
  getLastChangePosition(cacheId: number): number {
    return this.#tracks.get(cacheId)?.changedAt ?? 0;
  }

  /** A copy of the state at a position, replayed from the checkpoint before it. */
  computeState(cacheId: number, position: number): CacheState | undefined {
    const start = this.findCheckpoint(cacheId, position);
    if (start === undefined) return undefined;
    const state = start.state.clone();
    this.replayRange(state, cacheId, start.position, position);
    return state;
  }

  /** Returns the latest checkpoint at or before `position`. Its state must not be modified. */
  findCheckpoint(cacheId: number, position: number): Checkpoint | undefined {
    const track = this.#tracks.get(cacheId);
    if (track === undefined) return undefined;
    if (position >= track.changedAt) return { position, state: track.head };
    const end = Math.max(position, this.log.start);
    const { state } =
      track.checkpoints.findLast((checkpoint) => checkpoint.position <= end) ?? track.checkpoints[0];
    return { position: this.#checkpointPositions.findLast((candidate) => candidate <= end) ?? end, state };
  }

  /** Replays the events in [`from`, `to`) onto `state`. */
  replayRange(state: CacheCounts, cacheId: number, from: number, to: number): void {
    const sourceId = this.caches.get(cacheId)?.source.id ?? cacheId;
    this.log.forEachEvent(cacheId, sourceId, from, to, (event, slot) => {
      const isGap = (event.code & KIND_BITS) === GAP;
      const applies = isGap ? event.cache === sourceId && state.status === 'known' : event.cache === cacheId;
      if (applies) replay(state, event, slot);
    });
  }

  /** Drops the events before the last checkpoint at or before `position`, and the caches disposed by then. */
  trimBefore(position: number): void {
    const checkpointIndex = this.#checkpointPositions.findLastIndex((candidate) => candidate <= position);
    if (checkpointIndex <= 0) return;
    this.#checkpointPositions.splice(0, checkpointIndex);
    const start = this.#checkpointPositions[0];
    this.log.dropBefore(start);
    this.#lastTrack = undefined;
    for (const [id, track] of this.#tracks) {
      track.checkpoints.splice(
        0,
        track.checkpoints.findLastIndex((checkpoint) => checkpoint.position <= start),
      );
      if (track.head.disposed && track.changedAt <= start) {
        this.#tracks.delete(id);
        this.caches.delete(id);
      }
    }
  }

  /** Returns an independent timeline, with the state at `from` as its start and the events up to `to`. */
  slice(from: number, to: number): Timeline {
    const slice = new Timeline(this.#spacing);
    if (to === this.log.end) slice.endTime = this.endTime;
    for (const meta of this.caches.values()) {
      const state = this.computeState(meta.id, from) as CacheState;
      if (state.disposed) continue;
      if (state.status === 'known') slice.addCache(meta, state.toSnapshot());
      else slice.addCache(meta, state.status === 'unknown' ? 'unknown' : undefined);
    }
    const event = createEmptyEvent();
    for (let index = Math.max(from, this.log.start); index < to; index++)
      slice.append(this.log.read(index, event));
    return slice;
  }

  /** Events come in runs of one cache, so the last track saves most lookups. */
  #getTrack(cacheId: number): Track | undefined {
    if (this.#lastTrack?.meta.id !== cacheId) this.#lastTrack = this.#tracks.get(cacheId);
    return this.#lastTrack;
  }

  #applyEvent(track: Track, event: CacheEvent, slot: number): void {
    const kind = event.code & KIND_BITS;
    if (kind === GAP && track.head.status !== 'known') return;
    if (track.changedAt <= this.#checkpointPositions[this.#checkpointPositions.length - 1])
      this.#changed.add(track);
    track.changedAt = this.log.end;
    replay(track.head, event, slot);
    if (kind === CLEAR || kind === SNAPSHOT || invalidatesEntries(kind) || slot === CONTRADICTION) {
      track.index.rebuild();
    }
  }

  #createCheckpoint(spacing: number): void {
    const position = this.log.end;
    let slots = 0;
    for (const track of this.#changed) slots += track.head.keys.length;
    const distance = Math.min(slots * spacing, Math.max(slots, MAX_BULK_DISTANCE));
    const due = this.#checkpointPositions[this.#checkpointPositions.length - 1] + Math.ceil(distance);
    if (position < due) {
      this.#nextCheckpointPosition = due;
      return;
    }
    for (const track of this.#changed) track.checkpoints.push({ position, state: track.head.clone() });
    this.#changed.clear();
    this.#checkpointPositions.push(position);
    this.#nextCheckpointPosition = position + MIN_CHECKPOINT_DISTANCE;
  }
}

function hasDistinctKeys({ entries }: Snapshot): boolean {
  return new Set(entries.map((entry) => getKeyIdentity(entry.key))).size === entries.length;
}
