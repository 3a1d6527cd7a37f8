import { useMemo } from 'preact/hooks';
import {
  compareKeys,
  compareValues,
  detectExpectedKind,
  type ExpectedKind,
  ExpectedTextError,
  type ExpectedValue,
  getPointId,
  type KeyComparison,
  type KeyMap,
  type KeyTable,
  type Point,
  parseExpectedKeys,
  parseExpectedValues,
  type ValueComparison,
} from '../../../../runtime/analysis/key-map/index.js';
import { useThrottledMemo } from '../../model/scheduler/throttled-memo.js';
import type { PastedInput } from './map-options.js';

interface ParseResult {
  points?: Point[];
  values?: ExpectedValue[];
  error?: string;
}

export interface Expectation {
  inputKind: ExpectedKind;
  error: string | undefined;
  /** The expected keys, which get a cell on the map even if they were never used. */
  points: Point[] | undefined;
  ids: Set<string> | undefined;
  keys: KeyComparison | undefined;
  values: ValueComparison | undefined;
}

/** Compares `pasted` with `table` at `position`. `revisionKey` must change whenever the result may change. */
export function useExpectation(
  pasted: PastedInput | undefined,
  map: KeyMap,
  table: KeyTable,
  position: number,
  revisionKey: string,
): Expectation {
  const text = pasted?.text ?? '';
  // It is not detected again as the table grows, so that the text keeps its meaning.
  const detectedKind = useMemo(() => detectExpectedKind(text, table), [text]);
  const inputKind = pasted?.inputKind ?? detectedKind;
  const { points, values, error } = useMemo(
    () => parseInput(text, inputKind, table),
    [text, inputKind, table],
  );
  const ids = useMemo(() => points && new Set(points.map(getPointId)), [points]);
  const compared = useThrottledMemo(
    () => ({
      keys: points && compareKeys(map, table, points, position),
      values: values && compareValues(map, table, values, position),
    }),
    [table, points, values],
    revisionKey,
  );
  return { inputKind, error, points, ids, ...compared };
}

function parseInput(text: string, inputKind: ExpectedKind, table: KeyTable): ParseResult {
  if (text.trim() === '') return {};
  try {
    return inputKind === 'keys'
      ? { points: parseExpectedKeys(text, table) }
      : { values: parseExpectedValues(text, table) };
  } catch (error) {
    if (error instanceof ExpectedTextError) return { error: error.message };
    throw error;
  }
}
