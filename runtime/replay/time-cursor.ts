import type { CacheCounts } from './cache-counts.js';
import type { CacheState } from './cache-state.js';
import type { Timeline } from './timeline.js';

/** A backward step creates a checkpoint this many events earlier, for subsequent backward steps. */
const REWIND_DISTANCE = 2048;

interface Checkpoint<State> {
  position: number;
  state: State;
}

/** @param reusable A state that is no longer needed. It may be `original` itself. */
type CopyState<State> = (original: State | CacheState, reusable: State | undefined) => State;

/**
 * A cursor over one cache's states, for stepping and scrubbing. `computeState` allocates a full state and
 * replays from a checkpoint on each call; the cursor resumes from its position and reuses its arrays.
 */
export class TimeCursor<State extends CacheCounts> {
  readonly #timeline: Timeline;
  readonly #cacheId: number;
  readonly #copy: CopyState<State>;
  #current: Checkpoint<State> | undefined;
  #rewindCheckpoint: Checkpoint<State> | undefined;

  static createStateCursor(timeline: Timeline, cacheId: number): TimeCursor<CacheState> {
    return new TimeCursor<CacheState>(timeline, cacheId, (state, reusable) => state.clone(reusable));
  }

  static createCountsCursor(timeline: Timeline, cacheId: number): TimeCursor<CacheCounts> {
    return new TimeCursor<CacheCounts>(timeline, cacheId, (state) => state.cloneCounts());
  }

  private constructor(timeline: Timeline, cacheId: number, copy: CopyState<State>) {
    this.#timeline = timeline;
    this.#cacheId = cacheId;
    this.#copy = copy;
  }

  /**
   * Returns a new object for each new position. It reuses the previous state's arrays, which invalidates that
   * state.
   */
  moveTo(requestedPosition: number): State | undefined {
    const position = Math.max(requestedPosition, this.#timeline.log.start);
    const current = this.#current;
    if (current?.position === position) return current.state;
    let start: Checkpoint<State | CacheState> | undefined = this.#timeline.findCheckpoint(
      this.#cacheId,
      position,
    );
    if (start === undefined) return undefined;
    for (const checkpoint of [this.#rewindCheckpoint, current]) {
      if (checkpoint && checkpoint.position >= start.position && checkpoint.position <= position)
        start = checkpoint;
    }
    const isStepBack =
      current !== undefined && position < current.position && current.position - position < REWIND_DISTANCE;
    if (isStepBack && position - start.position > 2 * REWIND_DISTANCE) {
      start = this.#rewindCheckpoint = this.#replay(
        start,
        position - REWIND_DISTANCE,
        this.#rewindCheckpoint,
      );
    }
    this.#current = this.#replay(start, position, current);
    return this.#current.state;
  }

  #replay(
    start: Checkpoint<State | CacheState>,
    position: number,
    reusable: Checkpoint<State> | undefined,
  ): Checkpoint<State> {
    const state = this.#copy(start.state, reusable?.state);
    this.#timeline.replayRange(state, this.#cacheId, start.position, position);
    return { position, state };
  }
}
