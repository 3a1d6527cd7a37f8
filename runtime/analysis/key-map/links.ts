import { type Cell, getInputs, type Run } from './cell.js';
import type { KeyMap } from './key-map.js';

/** The inputs and dependents of one cell at a position. */
export interface Links {
  /** The active run, or else the run that produced the value. Undefined if the history has neither. */
  run: Run | undefined;
  /** The cells that it was computed from, or has requested so far. */
  inputs: Cell[];
  /** The cells that have it as an input. */
  dependents: Set<Cell>;
}

export function findLinks(map: KeyMap, cell: Cell, position: number): Links {
  const getRun = (target: Cell): Run | undefined =>
    map.findActiveRun(target, position) ?? map.getResult(target, position)?.run;
  const dependents = new Set<Cell>();
  for (const other of map.cells.values()) {
    const run = getRun(other);
    const first = run?.inputs.indexOf(cell) ?? -1;
    if (run && first >= 0 && run.requestPositions[first] <= position) dependents.add(other);
  }
  const run = getRun(cell);
  return { run, inputs: run ? getInputs(run, position) : [], dependents };
}
