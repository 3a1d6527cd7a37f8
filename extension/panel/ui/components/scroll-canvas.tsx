import './scroll-canvas.css';
import type { HTMLAttributes, JSX, RefObject } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useRedraw } from '../../model/stores/hooks.js';

/** The canvas context, and the visible rectangle of the content in CSS pixels. */
export interface Surface {
  context: CanvasRenderingContext2D;
  left: number;
  top: number;
  width: number;
  height: number;
  /** The value of a theme token, such as `hit-surface`. */
  getToken(name: string): string;
}

interface ScrollCanvasProps extends HTMLAttributes<HTMLDivElement> {
  scroller: RefObject<HTMLDivElement | null>;
  contentWidth: number;
  contentHeight: number;
  /** Runs after every render, scroll and resize, on a cleared canvas the size of the view. */
  draw(surface: Surface): void;
}

/** A canvas that stays in view while the browser's own scrollbars move over content of any size. */
export function ScrollCanvas({
  scroller,
  contentWidth,
  contentHeight,
  draw,
  ...rest
}: ScrollCanvasProps): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const redraw = useRedraw();
  useLayoutEffect(() => {
    const observer = new ResizeObserver(() => redraw());
    observer.observe(scroller.current as Element);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() =>
    paintCanvas(scroller.current as HTMLElement, canvas.current as HTMLCanvasElement, draw),
  );
  return (
    <div {...rest} ref={scroller} class="lru-scroll-canvas" onScroll={() => redraw()}>
      <div style={{ minWidth: `${contentWidth}px`, height: `${contentHeight}px` }}>
        <div>
          <canvas ref={canvas} />
        </div>
      </div>
    </div>
  );
}

function paintCanvas(
  scroller: HTMLElement,
  canvas: HTMLCanvasElement,
  draw: (surface: Surface) => void,
): void {
  const { scrollLeft: left, scrollTop: top, clientWidth: width, clientHeight: height } = scroller;
  const [pixelWidth, pixelHeight] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== pixelWidth || canvas.height !== pixelHeight)
    Object.assign(canvas, { width: pixelWidth, height: pixelHeight });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = canvas.getContext('2d');
  if (context === null || width === 0 || height === 0) return;
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  const style = getComputedStyle(scroller);
  const tokens: Record<string, string> = {};
  const getToken = (name: string): string => {
    tokens[name] ??= style.getPropertyValue(`--${name}`);
    return tokens[name];
  };
  context.textBaseline = 'middle';
  context.font = getToken('font-mono');
  draw({ context, left, top, width, height, getToken });
}

/** Scrolls by the minimum distance that shows `box`. `inset` is the size of the headers at the top and left. */
export function revealBox(
  scroller: HTMLElement,
  box: DOMRectInit & { y: number; height: number },
  inset = { x: 0, y: 0 },
): void {
  const { scrollLeft, scrollTop, clientWidth, clientHeight } = scroller;
  const { x, y, width = 0, height } = box;
  scroller.scrollTop = Math.min(Math.max(scrollTop, y + height - clientHeight), y - inset.y);
  if (x !== undefined)
    scroller.scrollLeft = Math.min(Math.max(scrollLeft, x + width - clientWidth), x - inset.x);
}

/** Outlines `box`: solid for the selection, dashed for the current time travel step. */
export function drawOutline(
  { context, getToken }: Surface,
  style: 'chosen' | 'current',
  box: [x: number, y: number, width: number, height: number],
): void {
  // A border in the background colour keeps the outline visible on any fill.
  context.lineWidth = 4;
  context.strokeStyle = getToken('surface');
  context.strokeRect(...box);
  context.lineWidth = 2;
  context.strokeStyle = getToken('text');
  context.setLineDash(style === 'chosen' ? [] : [4, 2]);
  context.strokeRect(...box);
  context.setLineDash([]);
}

/** Returns the pointer coordinates relative to `scroller`. */
export function getPointerPosition(scroller: HTMLElement, event: MouseEvent): { x: number; y: number } {
  const { left, top } = scroller.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}
