import type { RefObject, TargetedPointerEvent } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import * as v from 'valibot';
import { usePreference } from '../../model/stores/use-preference.js';

export interface Column {
  id: string;
  title: string;
  /** A CSS grid track, such as `60px` or `minmax(80px, 1fr)`. */
  width: string;
  numeric?: boolean;
  tooltip?: string;
}

const MIN_WIDTH = 28;
/** A cell's padding and border. */
const CELL_INSET_WIDTH = 9;
/** By column id: the width in pixels, or the `fr` factor of a flexible column. */
const CUSTOM_WIDTHS_SCHEMA = v.record(v.string(), v.pipe(v.number(), v.finite(), v.gtValue(0)));
type CustomWidths = v.InferOutput<typeof CUSTOM_WIDTHS_SCHEMA>;
const NO_CUSTOM_WIDTHS: CustomWidths = {};

/** The measured positions of the header cells. Rows reuse them, which is faster than a CSS grid per row. */
export interface ColumnLayout {
  styles: { marginLeft: string; width: string }[];
  /** The content width of each column, in pixels. */
  widths: number[];
}

export interface ColumnWidths {
  /** For `grid-template-columns`. */
  template: string;
  /** The header row, whose cells are measured. */
  header: RefObject<HTMLDivElement | null>;
  /** A new object only when the columns move. Undefined until they are measured. */
  layout: ColumnLayout | undefined;
  /** A pointer move on the handle at the left edge of a column's header. */
  onDrag(event: TargetedPointerEvent<HTMLElement>, column: number): void;
  reset(): void;
}

function getFlexFactor({ width }: Column): number {
  return Number(/([\d.]+)fr/.exec(width)?.[1] ?? 0);
}

export function getGridTrack(column: Column, customWidths: CustomWidths): string {
  const size = customWidths[column.id];
  if (size === undefined) return column.width;
  // The 40% cap keeps a width that was set in a wide panel from displacing the other columns in a narrow one.
  return getFlexFactor(column) > 0 ? `minmax(${MIN_WIDTH}px, ${size}fr)` : `min(${size}px, 40%)`;
}

/**
 * Moves the edge before `columnIndex`. The sum of the `fr` factors is preserved, for flexible columns that
 * are added later.
 */
export function resizeColumns(
  columns: Column[],
  measured: number[],
  columnIndex: number,
  widthBefore: number,
): CustomWidths {
  const widths = [...measured];
  const pairWidth = widths[columnIndex - 1] + widths[columnIndex];
  widths[columnIndex - 1] = Math.max(MIN_WIDTH, Math.min(widthBefore, pairWidth - MIN_WIDTH));
  widths[columnIndex] = pairWidth - widths[columnIndex - 1];
  const totalFlexFactor = columns.reduce((sum, other) => sum + getFlexFactor(other), 0);
  const totalFlexWidth = columns.reduce(
    (sum, other, index) => sum + (getFlexFactor(other) > 0 ? widths[index] : 0),
    0,
  );
  const customWidths: CustomWidths = {};
  for (const [index, other] of columns.entries()) {
    if (getFlexFactor(other) > 0) customWidths[other.id] = (totalFlexFactor * widths[index]) / totalFlexWidth;
    else if (index === columnIndex || index === columnIndex - 1)
      customWidths[other.id] = Math.round(widths[index]);
  }
  return customWidths;
}

function computeLayout(rects: DOMRect[]): ColumnLayout {
  return {
    styles: rects.map(({ left, width }) => ({
      marginLeft: `${left - rects[0].left}px`,
      width: `${width}px`,
    })),
    widths: rects.map(({ width }) => Math.floor(width) - CELL_INSET_WIDTH),
  };
}

/** Persists the widths under `name`, by column id, independently of which other columns are present. */
export function useColumnWidths(name: string, columns: Column[]): ColumnWidths {
  const [customWidths, setCustomWidths] = usePreference(
    `Columns of ${name}`,
    CUSTOM_WIDTHS_SCHEMA,
    NO_CUSTOM_WIDTHS,
  );
  const header = useRef<HTMLDivElement>(null);
  const [layout, setLayout] = useState<ColumnLayout>();
  const getCellRects = (): DOMRect[] =>
    [...(header.current?.children ?? [])].map((cell) => cell.getBoundingClientRect());
  useLayoutEffect(() => {
    const measure = (): void => {
      // A hidden panel has zero size, so the previous layout is kept.
      if (header.current?.offsetWidth) setLayout(computeLayout(getCellRects()));
    };
    measure();
    const observer = new ResizeObserver(measure);
    for (const cell of header.current?.children ?? []) observer.observe(cell);
    return () => observer.disconnect();
  }, [columns.map(({ id }) => id).join()]);
  return {
    template: columns.map((column) => getGridTrack(column, customWidths)).join(' '),
    header,
    layout: layout?.widths.length === columns.length ? layout : undefined,
    onDrag: ({ currentTarget: handle, pointerId, clientX }, column) => {
      if (!handle.hasPointerCapture(pointerId)) return;
      const rects = getCellRects();
      const widths = rects.map(({ width }) => width);
      setCustomWidths({
        ...customWidths,
        ...resizeColumns(columns, widths, column, clientX - rects[column - 1].left),
      });
    },
    reset: () => setCustomWidths(undefined),
  };
}
