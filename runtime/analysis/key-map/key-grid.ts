import { type Axis, createLabelAxis, IntegerAxis } from './axis.js';
import { type Coordinate, getPointId, type Point } from './key-shape.js';
import { type Dimension, findMostFrequent, type KeyTable } from './key-table.js';

/** The dimensions of the rows (`down`) and columns (`across`). A one-dimensional table has only `down`. */
export interface Axes {
  down: number;
  across: number | undefined;
}

/** Returns the two dimensions with the most values, in key order, except that text labels go on the rows. */
export function getDefaultAxes({ dimensions }: KeyTable): Axes {
  const [first, second] = [...dimensions.keys()]
    .sort((a, b) => dimensions[b].values.length - dimensions[a].values.length)
    .slice(0, 2)
    .sort((a, b) => a - b);
  const hasTextLabels = (index: number): boolean => ['string', 'other'].includes(dimensions[index].type);
  const swaps = second !== undefined && hasTextLabels(second) && !hasTextLabels(first);
  return swaps ? { down: second, across: first } : { down: first, across: second };
}

/** A point in the slice that has the most keys. */
export function findLargestSlice(table: KeyTable, axes: Axes): Point {
  const counts = new Map<string, number>();
  const samples = new Map<string, Point>();
  for (const point of table.points.values()) {
    if (point.length <= 2) return point;
    const id = getSliceId(point, axes);
    counts.set(id, (counts.get(id) ?? 0) + 1);
    samples.set(id, point);
  }
  return samples.get(findMostFrequent(counts) ?? '') ?? [];
}

export function getSliceId(point: Point, { down, across }: Axes): string {
  return getPointId(point.filter((_, index) => index !== down && index !== across));
}

/**
 * The rows and columns for a set of points, the same for every slice. A single integer dimension wraps at
 * `wrap` values per row, so that a periodic gap shows as a stripe; any other single dimension is one column.
 */
export class KeyGrid {
  readonly rows: Axis;
  readonly columns: Axis;
  readonly wraps: boolean;

  constructor(
    dimensions: Pick<Dimension, 'type'>[],
    readonly axes: Axes,
    points: readonly Point[],
    readonly wrap: number,
  ) {
    this.wraps = axes.across === undefined && dimensions[axes.down].type === 'integer';
    const gridPoints = points.map((point) => this.#toGridPoint(point));
    const createAxis = (dimension: number | undefined, values: Coordinate[]): Axis => {
      const type = dimension === undefined ? 'integer' : dimensions[dimension].type;
      if (type === 'integer') return new IntegerAxis(values as number[]);
      return createLabelAxis(type === 'boolean' ? ['false', 'true'] : values);
    };
    this.rows = createAxis(
      axes.down,
      gridPoints.map(([row]) => row),
    );
    this.columns = createAxis(
      axes.across,
      this.wraps ? [0, wrap - 1] : gridPoints.map(([, column]) => column),
    );
  }

  /**
   * Undefined on a fold, and outside the grid.
   *
   * @param slice Any point of the slice, which gives the other coordinates.
   */
  getPoint(row: number, column: number, slice: Point): Point | undefined {
    const y = this.rows.getValue(row);
    const x = this.columns.getValue(column);
    if (y === undefined || x === undefined) return undefined;
    if (this.wraps) return [(y as number) * this.wrap + (x as number)];
    const { down, across } = this.axes;
    return across === undefined ? [y] : slice.with(down, y).with(across, x);
  }

  /** Returns the row and column of `point` in its slice, or undefined if it is not on the grid. */
  findCellPosition(point: Point): [number, number] | undefined {
    const [y, x] = this.#toGridPoint(point);
    const position: [number, number] = [this.rows.findLine(y), this.columns.findLine(x)];
    return position.includes(-1) ? undefined : position;
  }

  #toGridPoint(point: Point): Point {
    const { down, across } = this.axes;
    if (!this.wraps) return [point[down], across === undefined ? 0 : point[across]];
    const row = Math.floor((point[0] as number) / this.wrap);
    return [row, (point[0] as number) - row * this.wrap];
  }
}
