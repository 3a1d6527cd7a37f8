import { useRef } from 'preact/hooks';
import { getPointId, type Point } from '../../../../runtime/analysis/key-map/index.js';
import { useRedraw } from '../../model/stores/hooks.js';

/**
 * Returns a point in the visible slice, and its setter. The last to change wins: the setter, `cursor` or
 * `current`.
 */
export function useSlice(
  defaultSlice: Point,
  cursor: Point | undefined,
  current: Point | undefined,
): [Point, (slice: Point) => void] {
  const redraw = useRedraw();
  const last = useRef<{ slice?: Point; ids: (string | undefined)[] }>({ ids: [] }).current;
  for (const [index, point] of [current, cursor].entries()) {
    const id = point && getPointId(point);
    if (point && id !== last.ids[index]) last.slice = point;
    last.ids[index] = id;
  }
  const selectSlice = (slice: Point): void => {
    last.slice = slice;
    redraw();
  };
  return [last.slice?.length === defaultSlice.length ? last.slice : defaultSlice, selectSlice];
}
