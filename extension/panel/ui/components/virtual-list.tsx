import './virtual-list.css';
import type { ComponentChildren, HTMLAttributes, JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { RowWindow } from './row-window.js';

interface VirtualListProps extends HTMLAttributes<HTMLDivElement> {
  /** From `useRowWindow`. */
  rows: RowWindow;
  /** A row that stays mounted when out of view, such as one with an editor. */
  keepIndex?: number;
  /**
   * Must return one element with `style`, which positions it, and `key`, which lets it be reused after a
   * scroll jump.
   */
  renderRow(index: number, style: { top: string }, key: number): ComponentChildren;
}

/** A vertical list of rows of one height, of which only those in view exist. */
export function VirtualList({ rows, keepIndex = -1, renderRow, ...rest }: VirtualListProps): JSX.Element {
  const keyShift = useKeyShift(rows, keepIndex >= 0);
  const indexes = rows.getIndexes();
  if (keepIndex >= rows.end) indexes.push(keepIndex);
  else if (keepIndex >= 0 && keepIndex < rows.first) indexes.unshift(keepIndex);
  return (
    <div {...rest} ref={rows.scroller} class={`lru-virtual ${rest.class ?? ''}`}>
      <div class="lru-virtual-content" role="none" style={{ height: `${rows.contentSize}px` }}>
        {indexes.map((index) => renderRow(index, { top: `${rows.getRowOffset(index)}px` }, index - keyShift))}
      </div>
    </div>
  );
}

/**
 * A row's key is its index minus the returned shift. The shift follows a scroll jump, so that visible
 * elements are reused and keep their stripe. It is constant while `keepsRow`, since that row must keep its
 * element.
 */
function useKeyShift({ first, end }: RowWindow, keepsRow: boolean): number {
  const drawn = useRef({ first, shift: 0 }).current;
  const distance = first - drawn.first;
  if (!keepsRow && Math.abs(distance) > (end - first) / 2) drawn.shift += distance - (distance % 2);
  drawn.first = first;
  return drawn.shift;
}

/**
 * Returns the row that the navigation `key` moves to from `index` (-1 for no row); undefined for any other
 * key.
 */
export function getNavigationTarget(
  key: string,
  index: number,
  count: number,
  pageRows: number,
): number | undefined {
  const target = {
    ArrowDown: index + 1,
    ArrowUp: index - 1,
    PageDown: index + pageRows,
    PageUp: index - pageRows,
    Home: 0,
    End: count - 1,
  }[key];
  return target === undefined || count === 0 ? undefined : Math.min(Math.max(target, 0), count - 1);
}
