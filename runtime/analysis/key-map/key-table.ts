import { getKeyParts } from '../../protocol/key-id.js';
import type { Cell } from './cell.js';
import type { KeyMap, KeyStatus } from './key-map.js';
import {
  type Coordinate,
  type CoordinateType,
  getCoordinateLabel,
  getPointId,
  isJoined,
  type KeyPoint,
  type Point,
  readShape,
  SINGLE_STRING_SHAPE,
} from './key-shape.js';

/** If a greater ratio of string keys cannot be split, the others match JOINED only by coincidence. */
const MAX_UNJOINED_RATIO = 0.1;

/** One of the coordinates in which keys differ. */
export interface Dimension {
  /** The parameter name if known, otherwise `part N`. */
  name: string;
  type: CoordinateType;
  /** The index among the key's coordinates, including constant ones. */
  coordinateIndex: number;
  /** Integers and booleans are sorted ascending; other values are in order of first use. */
  values: Coordinate[];
}

/** A table of the keys that have a cache's most frequent shape. `others` has the keys that do not fit it. */
export interface KeyTable {
  /** Empty if no key has a coordinate. */
  dimensions: Dimension[];
  /** The number of coordinates in a key, including constant ones. */
  coordinateCount: number;
  /** The text before, between and after the coordinates in a key's label. */
  pieces: string[];
  byPoint: Map<string, Cell>;
  points: Map<Cell, Point>;
  others: Cell[];
}

export function buildKeyTable(map: KeyMap): KeyTable {
  const cells = [...map.cells.values()];
  let getPoint = (cell: Cell): KeyPoint => cell.point;
  let shapes = countShapes(cells, getPoint);
  if ((shapes.get(SINGLE_STRING_SHAPE) ?? 0) > cells.length * MAX_UNJOINED_RATIO) {
    getPoint = ({ key, point }: Cell): KeyPoint =>
      isJoined(point.shape)
        ? { shape: SINGLE_STRING_SHAPE, coordinates: [getKeyParts(key)[0].label] }
        : point;
    shapes = countShapes(cells, getPoint);
  }
  const shape = findMostFrequent(shapes) ?? '';
  const { types, pieces } = readShape(shape);
  const values = types.map(() => new Set<Coordinate>());
  for (const { shape: cellShape, coordinates } of cells.map(getPoint)) {
    if (cellShape === shape)
      for (const [coordinateIndex, value] of coordinates.entries()) values[coordinateIndex].add(value);
  }

  const { parameters } = map.timeline.caches.get(map.cache) ?? {};
  const names = map.keysAreArguments && !isJoined(shape) ? parameters : undefined;
  const hasOnlyConstants = !types.includes('integer') && values.every(({ size }) => size === 1);
  const table: KeyTable = {
    dimensions: [],
    coordinateCount: types.length,
    pieces: [pieces[0]],
    byPoint: new Map(),
    points: new Map(),
    others: [],
  };
  for (const [coordinateIndex, type] of types.entries()) {
    const seen = [...values[coordinateIndex]];
    if (type === 'integer' || seen.length > 1 || hasOnlyConstants) {
      if (type === 'integer') seen.sort((a, b) => (a as number) - (b as number));
      else if (type === 'boolean') seen.sort();
      table.dimensions.push({
        name: names?.[coordinateIndex] || `part ${coordinateIndex + 1}`,
        type,
        coordinateIndex,
        values: seen,
      });
      table.pieces.push(pieces[coordinateIndex + 1]);
    } else {
      table.pieces[table.pieces.length - 1] += getCoordinateLabel(seen[0]) + pieces[coordinateIndex + 1];
    }
  }
  for (const cell of cells) {
    const { shape: cellShape, coordinates } = getPoint(cell);
    const point =
      cellShape === shape
        ? table.dimensions.map(({ coordinateIndex }) => coordinates[coordinateIndex])
        : undefined;
    const id = point && getPointId(point);
    if (!point || !id || table.byPoint.has(id)) {
      table.others.push(cell);
    } else {
      table.byPoint.set(id, cell);
      table.points.set(cell, point);
    }
  }
  return table;
}

function countShapes(cells: Cell[], getPoint: (cell: Cell) => KeyPoint): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { shape } of cells.map(getPoint)) counts.set(shape, (counts.get(shape) ?? 0) + 1);
  return counts;
}

/** Returns the item with the highest count, or the first such item in a tie. */
export function findMostFrequent<T>(counts: Map<T, number>): T | undefined {
  let best: [T, number] | undefined;
  for (const entry of counts) if (!best || entry[1] > best[1]) best = entry;
  return best?.[0];
}

/** The statistics of a table at one position, for the colour scale and the legend. */
export interface KeyCounts {
  statusCounts: Record<KeyStatus, number>;
  maxHits: number;
  maxCost: number;
  maxOrder: number;
  /** `minValue` and `maxValue` cover only numeric values. */
  minValue: number;
  maxValue: number;
  /** The keys outside the table that had been used by the position. */
  others: Cell[];
}

export function countKeys(map: KeyMap, table: KeyTable, position: number): KeyCounts {
  const counts: KeyCounts = {
    statusCounts: { never: 0, asked: 0, running: 0, cached: 0, evicted: 0, removed: 0 },
    maxHits: 0,
    maxCost: 0,
    maxOrder: 0,
    minValue: Infinity,
    maxValue: -Infinity,
    others: table.others.filter((cell) => map.getStatus(cell, position) !== 'never'),
  };
  for (const cell of table.byPoint.values()) {
    counts.statusCounts[map.getStatus(cell, position)]++;
    counts.maxHits = Math.max(counts.maxHits, map.countHits(cell, position));
    const result = map.getResult(cell, position);
    if (result === undefined) continue;
    counts.maxCost = Math.max(counts.maxCost, result.run?.cost || 0);
    counts.maxOrder = Math.max(counts.maxOrder, result.order);
    if (typeof result.value !== 'number') continue;
    counts.minValue = Math.min(counts.minValue, result.value);
    counts.maxValue = Math.max(counts.maxValue, result.value);
  }
  return counts;
}
