import { findPartitionPoint } from '../../protocol/partition-point.js';
import type { Coordinate } from './key-shape.js';

/** A shorter range of values is never folded. */
const SHORT_RANGE = 256;
/** In a longer range, a run of more unused values than this is folded into one line. */
const MAX_EMPTY_RUN = 3;

interface Run {
  from: number;
  to: number;
  line: number;
}

/** The lines of a table in one direction. */
export interface Axis {
  readonly length: number;
  /** Undefined for a fold, and outside the axis. */
  getValue(line: number): Coordinate | undefined;
  /** -1 for a value that is folded away or outside the axis. */
  findLine(value: Coordinate): number;
}

/** A line for each distinct value, in the order given. */
export function createLabelAxis(values: Iterable<Coordinate>): Axis {
  const distinct = [...new Set(values)];
  const lines = new Map(distinct.map((value, line) => [value, line]));
  return {
    length: distinct.length,
    getValue: (line) => distinct[line],
    findLine: (value) => lines.get(value) ?? -1,
  };
}

/** Maps integers to lines. Short gaps are kept, since they show the access pattern; long ones are folded. */
export class IntegerAxis implements Axis {
  readonly length: number;
  readonly #runs: Run[] = [];

  constructor(values: Iterable<number>) {
    const sorted = Float64Array.from(values).sort();
    const isShort = sorted[sorted.length - 1] - sorted[0] < SHORT_RANGE;
    let run: Run | undefined;
    for (const value of sorted) {
      if (run && (isShort || value - run.to <= MAX_EMPTY_RUN + 1)) {
        run.to = value;
      } else {
        run = { from: value, to: value, line: run ? run.line + (run.to - run.from) + 2 : 0 };
        this.#runs.push(run);
      }
    }
    this.length = run ? run.line + (run.to - run.from) + 1 : 0;
  }

  getValue(line: number): number | undefined {
    const runs = this.#runs;
    const run: Run | undefined =
      runs[findPartitionPoint(0, runs.length, (index) => runs[index].line > line) - 1];
    return run && line - run.line <= run.to - run.from ? run.from + (line - run.line) : undefined;
  }

  findLine(value: number): number {
    const runs = this.#runs;
    const run: Run | undefined = runs[findPartitionPoint(0, runs.length, (index) => runs[index].to >= value)];
    return run && value >= run.from ? run.line + (value - run.from) : -1;
  }
}
