import { createStore, type StoreApi } from 'zustand/vanilla';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';
import { findStepPosition, type StepUnit } from './steps.js';

/** In events per second. */
export const SPEEDS = [1, 2, 5, 20, 100, 1000, 10_000, 100_000];
/** The maximum elapsed time that one late frame advances playback by. */
const MAX_FRAME_MS = 250;

export interface PlayerState {
  playing: boolean;
  speed: number;
}

/** Moves the timeline position, by single steps or at a constant speed. */
class Player {
  readonly state: StoreApi<PlayerState> = createStore(() => ({ playing: false, speed: 2 }));
  readonly #store: PanelStore;
  #frame = 0;

  constructor(store: PanelStore) {
    this.#store = store;
    store.onClose(() => this.pause());
  }

  step(unit: StepUnit, count: number): void {
    this.pause();
    this.#move(unit, count);
  }

  /** Plays from the visible position, or from the start when live. Stops at the end, or on any other seek. */
  play(): void {
    const { position, timeline, seek } = this.#store.getState();
    this.pause();
    if (position === undefined || position >= timeline.log.end) seek(timeline.log.start);
    this.state.setState({ playing: true });
    let lastPosition = this.#store.getState().position;
    let lastTime: number | undefined;
    let pendingSteps = 0;
    const onFrame = (time: number): void => {
      const { position, visible, timeline } = this.#store.getState();
      const wasMoved = position !== Math.max(lastPosition ?? 0, timeline.log.start);
      if (!visible || position === undefined || wasMoved) {
        this.pause();
        return;
      }
      pendingSteps +=
        (Math.min(time - (lastTime ?? time), MAX_FRAME_MS) / 1000) * this.state.getState().speed;
      lastTime = time;
      if (pendingSteps >= 1) this.#move('event', Math.floor(pendingSteps));
      pendingSteps %= 1;
      lastPosition = this.#store.getState().position;
      this.#frame = requestAnimationFrame(onFrame);
    };
    this.#frame = requestAnimationFrame(onFrame);
  }

  pause(): void {
    cancelAnimationFrame(this.#frame);
    if (this.state.getState().playing) this.state.setState({ playing: false });
  }

  #move(unit: StepUnit, count: number): void {
    const { timeline, cacheId = 0, position, seek } = this.#store.getState();
    // When live, the visible state follows this cache's last event, so a backward step starts there.
    seek(
      findStepPosition(timeline, cacheId, position ?? timeline.getLastChangePosition(cacheId), unit, count),
    );
  }
}

export const getPlayer = memoizePerPanel((store) => new Player(store));
