import type { Preview } from '../../protocol/events.js';
import type { KeyId } from '../../protocol/key-id.js';
import type { KeyPoint } from './key-shape.js';

/** One computation of a key. `start` and `end` are the positions after its first and last event. */
export interface Run {
  start: number;
  /** Infinity while it runs. */
  end: number;
  /** Milliseconds, or NaN where unknown. */
  cost: number;
  /** The cells that it requested, directly or through other functions, and the position after each request. */
  inputs: Cell[];
  requestPositions: number[];
  /** False if events are missing, or if the call continued after an uninstrumented await. */
  isComplete: boolean;
}

/** The value of a key from `position` onward. */
export interface Result {
  position: number;
  /** Undefined in a trace that omits values. */
  value: Preview | undefined;
  /** The 1-based order among the results since the last clear; 0 for a value that predates the history. */
  order: number;
  /** Undefined for a value that was put, and for one whose run is not in the history. */
  run: Run | undefined;
}

/** The history of one key. Each list is sorted by position. */
export interface Cell {
  key: KeyId;
  point: KeyPoint;
  /** For each status change: 8 × the position after it, plus the status's index in KEY_STATUSES. */
  changes: number[];
  /** The position after each hit. */
  hits: number[];
  /** The hits up to `basePosition` that are not in `hits`. */
  baseHits: number;
  basePosition: number;
  runs: Run[];
  results: Result[];
}

/** Returns the distinct cells that `run` had requested by `position`. */
export function getInputs(run: Run, position: number): Cell[] {
  return [...new Set(run.inputs.filter((_, index) => run.requestPositions[index] <= position))];
}
