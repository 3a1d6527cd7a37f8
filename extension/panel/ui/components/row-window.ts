import { observeElementOffset, observeElementRect, Virtualizer } from '@tanstack/virtual-core';
import { useLayoutEffect, useState } from 'preact/hooks';
import { useRedraw } from '../../model/stores/hooks.js';
import { ScrollScale } from './scroll-scale.js';

export interface RowWindowOptions {
  count: number;
  rowSize: number;
  horizontal?: boolean;
  /**
   * The total number of rows removed from the start of the list. The scroll offset compensates for an
   * increase.
   */
  dropped?: number;
  /** Starts at the end, and stays there as rows arrive until the user scrolls away. */
  follow?: boolean;
  /**
   * Calls `reveal(index, true)` in the same render whenever an element of `when` changes. An `index` of -1 is
   * ignored.
   */
  show?: { index: number; when: unknown[] };
}

/**
 * Extra rows at each end of the viewport. They cost as much as visible rows, so they are rendered only under
 * the pointer.
 */
const OVERSCAN = 3;
const POINTER_EVENTS = ['pointerenter', 'pointerleave'] as const;

/** The visible range of a long list. Its cost depends on the viewport size, not on the row count. */
export class RowWindow {
  /** The rows to draw: from `first` up to but not including `end`. */
  first = 0;
  end = 0;
  readonly scroller: { current: HTMLDivElement | null } = { current: null };
  readonly #virtualizer: Virtualizer<HTMLDivElement, Element>;
  readonly #redraw: () => void;
  #scale = new ScrollScale(0, 1);
  #shift = 0;
  #scroll = 0;
  #drawnScroll = 0;
  #revealDependencies: unknown[] = [];
  #dropped = 0;
  #atEnd = true;
  #isScrollPending = false;
  #hasPointer = false;
  #revealRequest: { index: number; centre: boolean } | undefined;

  constructor(horizontal: boolean, redraw: () => void) {
    this.#redraw = redraw;
    this.#virtualizer = new Virtualizer({
      count: 0,
      horizontal,
      overscan: 0,
      estimateSize: () => this.#scale.rowSize,
      getScrollElement: () => this.scroller.current,
      observeElementRect: (instance, report) =>
        observeElementRect(instance, (rect) => {
          report(rect);
          redraw();
        }),
      observeElementOffset: (instance, report) =>
        observeElementOffset(instance, (offset, isScrolling) => {
          this.#onScroll(offset, isScrolling);
          report(this.#scroll, isScrolling);
        }),
      // `commit` scrolls, once the content has its new size.
      scrollToFn: () => {},
      // It also reports the scrolling that `commit` did, whose rows are drawn already.
      onChange: () => Math.abs(this.#scroll - this.#drawnScroll) >= 1 && redraw(),
    });
  }

  /** The size to give the scroller's content. */
  get contentSize(): number {
    return this.#scale.slotCount * this.#scale.rowSize;
  }

  get viewSize(): number {
    const { scrollRect, options } = this.#virtualizer;
    return (options.horizontal ? scrollRect?.width : scrollRect?.height) ?? 0;
  }

  /** The offset of the viewport within the complete list, in pixels. */
  get listOffset(): number {
    return this.#scroll + this.#shift * this.#scale.rowSize;
  }

  /** The rows to draw. */
  getIndexes(): number[] {
    return Array.from({ length: this.end - this.first }, (_, index) => this.first + index);
  }

  /** Returns the offset of row `index` in the scroller's content, in pixels. */
  getRowOffset(index: number): number {
    return (index - this.#shift) * this.#scale.rowSize;
  }

  /** Scrolls just far enough to show a row; with `centre`, a row that is out of view goes to the middle. */
  reveal(index: number, centre = false): void {
    this.#revealRequest = { index, centre };
    this.#redraw();
  }

  update({ count, rowSize, dropped = 0, follow = false, show }: RowWindowOptions): void {
    if (
      show &&
      show.index >= 0 &&
      show.when.some((dependency, index) => dependency !== this.#revealDependencies[index])
    ) {
      this.#revealRequest = { index: show.index, centre: true };
    }
    this.#revealDependencies = show?.when ?? [];
    const before = this.#scale;
    const offset = (this.listOffset / before.rowSize - (dropped - this.#dropped)) * rowSize;
    this.#scale = new ScrollScale(count, rowSize);
    if (this.#revealRequest && this.viewSize > 0) {
      this.#moveTo(this.#computeRevealOffset(this.#revealRequest.index, this.#revealRequest.centre, offset));
      this.#atEnd = this.#isAtEnd();
      this.#revealRequest = undefined;
    } else if (follow && this.#atEnd) this.#moveTo(Number.POSITIVE_INFINITY);
    else if (count < before.count || rowSize !== before.rowSize || dropped !== this.#dropped) {
      this.#moveTo(offset);
    }
    this.#dropped = dropped;

    // The virtualizer lays out all its items whenever their count changes, so it gets a rounded count.
    const { slotCount } = this.#scale;
    const virtualizer = this.#virtualizer;
    const rounded = 2 ** Math.ceil(Math.log2(Math.max(slotCount, 256)));
    if (rounded > virtualizer.options.count)
      virtualizer.setOptions({ ...virtualizer.options, count: rounded });
    if (rowSize !== before.rowSize) virtualizer.measure();
    virtualizer.scrollOffset = this.#drawnScroll = this.#scroll;
    const indexes = virtualizer.getVirtualIndexes();
    const overscan = this.#hasPointer && indexes.length > 0 ? OVERSCAN : 0;
    this.end = Math.min(Math.min((indexes.at(-1) ?? -1) + 1 + overscan, slotCount) + this.#shift, count);
    this.first = Math.min(Math.max((indexes[0] ?? 0) - overscan, 0) + this.#shift, this.end);
  }

  commit(): void {
    this.#virtualizer._willUpdate();
    if (!this.#isScrollPending || !this.scroller.current) return;
    this.#isScrollPending = false;
    this.scroller.current[this.#virtualizer.options.horizontal ? 'scrollLeft' : 'scrollTop'] = this.#scroll;
  }

  mount(): () => void {
    const scroller = this.scroller.current;
    // A touch fires `pointerleave` when it starts to scroll the list.
    const onPointer = ({ type, pointerType }: PointerEvent): void => {
      this.#hasPointer = type === 'pointerenter' || pointerType === 'touch';
      this.#redraw();
    };
    for (const type of POINTER_EVENTS) scroller?.addEventListener(type, onPointer);
    const unmount = this.#virtualizer._didMount();
    return () => {
      for (const type of POINTER_EVENTS) scroller?.removeEventListener(type, onPointer);
      unmount();
    };
  }

  #computeRevealOffset(index: number, centre: boolean, offset: number): number {
    const start = index * this.#scale.rowSize;
    const minOffset = start + this.#scale.rowSize - this.viewSize;
    if (offset >= minOffset && offset <= start) return offset;
    return centre ? (start + minOffset) / 2 : Math.min(Math.max(offset, minOffset), start);
  }

  #moveTo(listOffset: number): void {
    const { count, rowSize } = this.#scale;
    const offset = Math.max(0, Math.min(listOffset, count * rowSize - this.viewSize));
    this.#shift = this.#scale.getShiftForListOffset(offset);
    const scroll = offset - this.#shift * rowSize;
    this.#isScrollPending ||= Math.abs(scroll - this.#scroll) >= 1;
    this.#scroll = scroll;
  }

  #isAtEnd(): boolean {
    const { count, rowSize } = this.#scale;
    return this.listOffset + this.viewSize >= (count - 0.5) * rowSize;
  }

  /**
   * A small scroll (wheel or key) moves the list by the same distance; a large one (scrollbar thumb) moves it
   * proportionally.
   */
  #onScroll(offset: number, isScrolling: boolean): void {
    if (this.#isScrollPending) return;
    const distance = Math.abs(offset - this.#scroll);
    this.#scroll = offset;
    if (distance > Math.max(this.viewSize, 1000)) this.#shift = this.#scale.getShiftForScrollOffset(offset);
    if (distance >= 1) this.#atEnd = this.#isAtEnd();
    if (!isScrolling && this.#shift !== this.#scale.getShiftForListOffset(this.listOffset)) {
      this.#moveTo(this.listOffset);
      this.#redraw();
    }
  }
}

/** Pass the result's `scroller` as the ref of the scroll container. */
export function useRowWindow(options: RowWindowOptions): RowWindow {
  const redraw = useRedraw();
  const [rows] = useState(() => new RowWindow(options.horizontal ?? false, redraw));
  rows.update(options);
  useLayoutEffect(() => rows.mount(), [rows]);
  useLayoutEffect(() => rows.commit());
  return rows;
}
