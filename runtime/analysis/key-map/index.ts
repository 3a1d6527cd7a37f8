export type { Axis } from './axis.js';
export type { Cell } from './cell.js';
export {
  compareKeys,
  compareValues,
  type FirstMismatch,
  type KeyComparison,
  type ValueComparison,
} from './comparison.js';
export { parseExpectedKeys } from './expected-keys.js';
export { detectExpectedKind, type ExpectedKind } from './expected-kind.js';
export { ExpectedTextError } from './expected-text.js';
export { type ExpectedValue, parseExpectedValues } from './expected-values.js';
export { type Axes, findLargestSlice, getDefaultAxes, getSliceId, KeyGrid } from './key-grid.js';
export { KeyMap, type KeyStatus, MAX_MAPPED_KEYS } from './key-map.js';
export { getCoordinateLabel, getPointId, type Point } from './key-shape.js';
export { buildKeyTable, countKeys, type Dimension, type KeyCounts, type KeyTable } from './key-table.js';
export { findLinks, type Links } from './links.js';
