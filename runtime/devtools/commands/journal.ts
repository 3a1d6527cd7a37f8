import { attachProbe, detachProbe } from '../../cache/attach-probe.js';
import type { Probe, Target, TargetEntry } from '../../cache/probe.js';
import * as Code from '../../protocol/event-codes.js';
import type { KeyId } from '../../protocol/key-id.js';
import { getIdentity } from './key-index.js';
import { type PositionMarker, PositionMarkers } from './position-markers.js';

export interface RemovedEntry {
  entry: TargetEntry;
  marker: PositionMarker;
}

/** The entries that one edit removed or moved. */
export interface UndoRecord {
  /** By identity. */
  removed: Map<KeyId, RemovedEntry>;
  moved?: RemovedEntry;
  /** The application's operation that made the removed entries stale. The cache's state may no longer show it. */
  invalidatedBy?: 'clear' | { stored: RemovedEntry };
}

const REORDERING = Code.createKindSet(Code.HIT, Code.PUT, Code.MOVE);

/** Tracks a cache's events for undo, in O(1) each. It is attached only while an undo record exists. */
export class Journal implements Probe {
  readonly target: Target;
  markers: PositionMarkers;
  readonly #undoRecords = new Set<UndoRecord>();
  /** The record of the running edit. Eviction candidates are read in advance, because an event follows its change. */
  #running: UndoRecord | undefined;
  #evictionCandidates: TargetEntry[] = [];
  /** A hand-written cache may evict any entry, so these are all its entries before the running edit, newest first. */
  #entriesBeforeEdit: TargetEntry[] = [];
  /** Guards against re-entry from a Proxy trap, in an engine that cannot detect Proxies. */
  #describing = false;

  constructor(target: Target) {
    this.target = target;
    this.markers = new PositionMarkers(target);
  }

  /** Runs `edit` and records its evictions. `edit` must record any other removal or move before making it. */
  runEdit(edit: (undoRecord: UndoRecord) => void): UndoRecord {
    const undoRecord: UndoRecord = { removed: new Map() };
    if (this.#undoRecords.size === 0) attachProbe(this.target, this);
    this.#undoRecords.add(undoRecord);
    this.#running = undoRecord;
    this.#evictionCandidates = this.#getOldestEntries();
    if (this.target.metadata.methods) this.#entriesBeforeEdit = this.target.list();
    try {
      edit(undoRecord);
    } catch (error) {
      this.release(undoRecord);
      throw error;
    } finally {
      this.#running = undefined;
      this.#evictionCandidates = [];
      this.#entriesBeforeEdit = [];
    }
    if (undoRecord.removed.size === 0 && !undoRecord.moved) this.release(undoRecord);
    return undoRecord;
  }

  release(undoRecord: UndoRecord): void {
    if (!this.#undoRecords.delete(undoRecord)) return;
    if (this.#undoRecords.size === 0) {
      this.stop();
      return;
    }
    for (const { marker } of undoRecord.removed.values()) marker.released = true;
    if (undoRecord.moved) undoRecord.moved.marker.released = true;
  }

  stop(): void {
    detachProbe(this.target, this);
    this.#undoRecords.clear();
    this.markers = new PositionMarkers(this.target);
  }

  record(code: number, key: unknown): boolean {
    if (code & Code.RESTORED || this.#describing) return false;
    const kind = code & Code.KIND_BITS;
    const isFromApplication = !this.#running && (code & Code.ORIGIN_BITS) !== Code.FROM_PANEL;
    if (kind === Code.CLEAR) {
      this.markers.onClear();
      for (const item of isFromApplication ? this.#undoRecords : [])
        if (item.removed.size > 0) item.invalidatedBy ??= 'clear';
    }
    const removes = Code.isRemoval(kind);
    const moves = Code.isInKindSet(REORDERING, kind) && !(code & Code.IN_PLACE);
    if (!removes && !moves && kind !== Code.PUT) return false;
    const identity = this.#getIdentity(key);
    if (kind === Code.PUT && isFromApplication) {
      for (const item of this.#undoRecords) {
        const stored = item.removed.get(identity);
        if (stored) item.invalidatedBy ??= { stored };
      }
    }
    if (removes) this.#recordEviction(identity);
    if (removes || moves) this.markers.handleDeparture(identity);
    if (this.#running) this.#evictionCandidates = this.#getOldestEntries();
    return false;
  }

  /** Returns two entries, because increasing the weight of the oldest evicts the second oldest. */
  #getOldestEntries(): TargetEntry[] {
    const oldest = this.target.order?.getOldest();
    const next = oldest && this.target.order?.getNewer?.(oldest.key);
    return [oldest, next].filter((entry) => entry !== undefined);
  }

  #recordEviction(identity: KeyId): void {
    if (!this.#running || this.#running.removed.has(identity)) return;
    const entry = this.#evictionCandidates.find(({ key }) => this.#getIdentity(key) === identity);
    if (!entry) {
      this.#recordInteriorEviction(identity);
      return;
    }
    const [oldest] = this.#evictionCandidates;
    const marker = entry === oldest ? this.markers.mark() : this.markers.markAhead(oldest);
    this.#running?.removed.set(identity, { entry, marker });
  }

  #recordInteriorEviction(identity: KeyId): void {
    const entries = this.#entriesBeforeEdit;
    const index = entries.findLastIndex(({ key }) => this.#getIdentity(key) === identity);
    if (index < 0) return;
    const older = entries.slice(index + 1).find(({ key }) => this.target.findEntry?.(key));
    const marker = older ? this.markers.markAhead(older) : this.markers.mark();
    this.#running?.removed.set(identity, { entry: entries[index], marker });
  }

  #getIdentity(key: unknown): KeyId {
    this.#describing = true;
    try {
      return getIdentity(this.target, key);
    } finally {
      this.#describing = false;
    }
  }
}
