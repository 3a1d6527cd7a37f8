import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { getPointId, type Point } from '../../../../runtime/analysis/key-map/index.js';
import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import { getPointerPosition, revealBox, ScrollCanvas } from '../../ui/components/scroll-canvas.js';
import { formatCount } from '../../ui/format/quantities.js';
import { drawKeyMap } from './draw-key-map.js';
import { describeAxes, describeCell } from './map-labels.js';
import { getCellBox, HEADER_HEIGHT, isInSlice, type MapScene } from './map-scene.js';

const PAGE_ROWS = 10;
const CURSOR_OFFSETS: Record<string, [number, number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-PAGE_ROWS, 0],
  PageDown: [PAGE_ROWS, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

interface MapCanvasProps {
  meta: CacheDescriptor;
  scene: MapScene;
  /** The label for a key that has no events. */
  unusedLabel: string;
  onCursor(point: Point): void;
}

export function MapCanvas({ meta, scene, unusedLabel, onCursor }: MapCanvasProps): JSX.Element {
  const { grid, slice, width, height, gutter, cursor, current } = scene;
  const scroller = useRef<HTMLDivElement>(null);
  const [hovered, setHovered] = useState<Point>();
  const cursorIndexes = cursor && grid.findCellPosition(cursor);
  const selectPoint = (point: Point | undefined): void => point && onCursor(point);

  function revealPoint(point: Point | undefined): void {
    const box = getCellBox(scene, point);
    if (box === undefined || scroller.current === null) return;
    revealBox(
      scroller.current,
      { ...box, width: width + 2, height: height + 2 },
      { x: gutter, y: HEADER_HEIGHT },
    );
  }
  useLayoutEffect(() => revealPoint(cursor), [cursor && getPointId(cursor), height]);
  useLayoutEffect(() => revealPoint(current), [current]);

  function findPointAtPointer(event: MouseEvent): Point | undefined {
    const element = scroller.current as HTMLElement;
    const { x, y } = getPointerPosition(element, event);
    if (x < gutter || y < HEADER_HEIGHT) return undefined;
    const row = Math.floor((y + element.scrollTop - HEADER_HEIGHT) / height);
    return grid.getPoint(row, Math.floor((x + element.scrollLeft - gutter) / width), slice);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (!Object.hasOwn(CURSOR_OFFSETS, event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    setHovered(undefined);
    const [rowOffset, columnOffset] = cursorIndexes ? CURSOR_OFFSETS[event.key] : [0, 0];
    const row = Math.min(Math.max((cursorIndexes?.[0] ?? 0) + rowOffset, 0), grid.rows.length - 1);
    const column = Math.min(Math.max((cursorIndexes?.[1] ?? 0) + columnOffset, 0), grid.columns.length - 1);
    // A collapsed range occupies one line, which the cursor skips.
    selectPoint(
      grid.getPoint(row, column, slice) ??
        grid.getPoint(row + Math.sign(rowOffset), column + Math.sign(columnOffset), slice),
    );
  }

  const describedPoint = hovered ?? (cursorIndexes && cursor) ?? current;
  return (
    <>
      <ScrollCanvas
        scroller={scroller}
        role="application"
        aria-label="Key map"
        aria-description="Arrow keys move between keys."
        tabIndex={0}
        contentWidth={gutter + grid.columns.length * width + 4}
        contentHeight={HEADER_HEIGHT + grid.rows.length * height + 4}
        draw={(surface) => drawKeyMap(surface, scene)}
        onPointerMove={(event) => {
          const point = findPointAtPointer(event);
          if (String(point) !== String(hovered)) setHovered(point);
        }}
        onPointerLeave={() => setHovered(undefined)}
        onClick={(event) => selectPoint(findPointAtPointer(event))}
        onKeyDown={onKeyDown}
      />
      <div class="lru-canvas-footer">
        <output class={describedPoint ? 'lru-ellipsis' : 'lru-ellipsis lru-subtle'}>
          {describedPoint ? describeCell(meta, scene, describedPoint, unusedLabel) : describeAxes(scene)}
        </output>
        <LinksLegend scene={scene} />
      </div>
    </>
  );
}

function LinksLegend({ scene }: { scene: MapScene }): JSX.Element | null {
  const { links, table } = scene;
  if (links === undefined) return null;
  const { run, inputs, dependents } = links;
  const isOutsideSlice = (point: Point | undefined): boolean => !point || !isInSlice(scene, point);
  const formatCellCount = (cells: typeof inputs): string => {
    const outsideCount = cells.filter((cell) => isOutsideSlice(table.points.get(cell))).length;
    return (
      formatCount(cells.length) + (outsideCount > 0 ? ` (${formatCount(outsideCount)} in other slices)` : '')
    );
  };
  return (
    <ul class="lru-map-legend" aria-label="Links">
      <li>
        <span class="lru-swatch" data-mark="input" />
        {run
          ? `computed from ${run.isComplete ? '' : 'at least '}${formatCellCount(inputs)}`
          : 'inputs not known'}
      </li>
      <li>
        <span class="lru-swatch" data-mark="dependent" />
        used by {formatCellCount([...dependents])}
      </li>
    </ul>
  );
}
