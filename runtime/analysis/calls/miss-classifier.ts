import * as Code from '../../protocol/event-codes.js';
import type { CacheEvent, Snapshot } from '../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import type { CacheState } from '../../replay/cache-state.js';
import { isFreshSnapshot, isFreshState } from '../../replay/history-start.js';

/**
 * - `first`: the key's first computation. `unknown`: its first in a history that is incomplete.
 * - `evicted`: computed again because it was evicted. `again`: for any other reason.
 */
export type MissKind = 'first' | 'unknown' | 'evicted' | 'again';

/** Tracks the minimum state per key of one cache that is needed to classify its next miss. */
export class MissClassifier {
  /** Twice the index of the key's last event, plus 1 if that was its eviction. */
  readonly #lastEvents = new Map<KeyId, number>();
  #complete: boolean;
  #awaitsFirstSnapshot: boolean;
  /** An eviction before this index may have been reverted by dropped events. */
  #trustedFrom = 0;

  /** @param state The cache at `position`. The caller replays events on it to find the value of each hit. */
  constructor(
    readonly state: CacheState,
    position: number,
  ) {
    this.#complete = isFreshState(state);
    this.#awaitsFirstSnapshot = state.status === 'absent';
    for (const key of state.keys) if (key !== undefined) this.#recordKeyEvent(key, position, 0);
  }

  /** Records a miss and returns its kind. */
  classifyMiss(key: KeyId, index: number): MissKind {
    const last = this.#lastEvents.get(getKeyIdentity(key));
    this.#recordKeyEvent(key, index, 0);
    if (last === undefined) return this.#complete ? 'first' : 'unknown';
    return last % 2 === 1 && last > this.#trustedFrom * 2 ? 'evicted' : 'again';
  }

  /** Processes any event except a hit or a miss. */
  processEvent(event: CacheEvent, index: number): void {
    const kind = event.code & Code.KIND_BITS;
    if (kind === Code.SNAPSHOT) {
      const snapshot = event.detail as Snapshot;
      if (this.#awaitsFirstSnapshot) this.#complete = isFreshSnapshot(event.code, snapshot);
      else if ((event.code & Code.ORIGIN_BITS) !== Code.FROM_PANEL) this.recordGap(index);
      this.#awaitsFirstSnapshot = false;
      for (const entry of snapshot.entries) this.#recordKeyEvent(entry.key, index, 0);
    } else if ((kind === Code.PUT || Code.isRemoval(kind)) && event.key !== undefined) {
      this.#recordKeyEvent(event.key, index, kind === Code.EVICTION ? 1 : 0);
    }
  }

  /** Records that events are missing at `index`. */
  recordGap(index: number): void {
    this.#complete = false;
    this.#trustedFrom = index;
  }

  dropBefore(index: number): void {
    for (const [identity, last] of this.#lastEvents) {
      if (last >= index * 2) continue;
      this.#lastEvents.delete(identity);
      this.#complete = false;
    }
  }

  #recordKeyEvent(key: KeyId, index: number, evicted: 0 | 1): void {
    this.#lastEvents.set(getKeyIdentity(key), index * 2 + evicted);
  }
}
