import './split-pane.css';
import type { ComponentChildren, JSX, TargetedKeyboardEvent, TargetedPointerEvent } from 'preact';
import { useRef } from 'preact/hooks';
import * as v from 'valibot';
import { usePreference } from '../../model/stores/use-preference.js';
import { useElementSize } from './element-size.js';
import { PaneWidth } from './text-width.js';

interface SplitPaneProps {
  /** The accessible name of the divider. */
  label: string;
  /** The name under which the size is stored in localStorage. Defaults to `label`. */
  preferenceName?: string;
  /** Where the side pane is. */
  side: 'left' | 'right' | 'top' | 'bottom';
  /** In pixels, until the user drags the divider. */
  initialSize: number;
  /** The side pane. Without one, `children` fill the container and stay mounted. */
  pane: ComponentChildren;
  children: ComponentChildren;
}

const MIN_SIZE = 60;
const SIZE_SCHEMA = v.pipe(v.number(), v.finite(), v.minValue(MIN_SIZE));
const KEY_STEPS: Record<string, number> = { ArrowLeft: -16, ArrowUp: -16, ArrowRight: 16, ArrowDown: 16 };

export function SplitPane({
  label,
  preferenceName = label,
  side,
  initialSize,
  pane,
  children,
}: SplitPaneProps): JSX.Element {
  const [size, setSize] = usePreference(`${preferenceName}, ${side}`, SIZE_SCHEMA, initialSize);
  const paneRef = useRef<HTMLDivElement>(null);
  const stacked = side === 'top' || side === 'bottom';

  /** Moves the divider relative to its rendered position, which may be clamped in a small panel. */
  function moveBy(getDistance: (box: DOMRect) => number): void {
    const box = (paneRef.current as HTMLElement).getBoundingClientRect();
    const growth = side === 'left' || side === 'top' ? getDistance(box) : -getDistance(box);
    setSize(Math.max(MIN_SIZE, Math.round((stacked ? box.height : box.width) + growth)));
  }

  function onPointerMove(event: TargetedPointerEvent<HTMLElement>): void {
    if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const edge = ({ left: 'right', right: 'left', top: 'bottom', bottom: 'top' } as const)[side];
    moveBy((box) => (stacked ? event.clientY : event.clientX) - box[edge]);
  }

  function onKeyDown(event: TargetedKeyboardEvent<HTMLElement>): void {
    if (!(event.key in KEY_STEPS)) return;
    event.preventDefault();
    moveBy(() => KEY_STEPS[event.key]);
  }

  const isPaneFirst = side === 'left' || side === 'top';
  const sidePane = pane && (
    <div ref={paneRef} class="lru-split-pane" style={{ flexBasis: `${size}px` }}>
      <MeasuredPane>{pane}</MeasuredPane>
    </div>
  );
  const divider = pane && (
    <hr
      class="lru-split-divider"
      tabIndex={0}
      aria-label={label}
      aria-orientation={stacked ? 'horizontal' : 'vertical'}
      aria-valuenow={size}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={onPointerMove}
      onDblClick={() => setSize(undefined)}
      onKeyDown={onKeyDown}
    />
  );
  return (
    <div class={stacked ? 'lru-split stacked' : 'lru-split'}>
      {isPaneFirst ? sidePane : null}
      {isPaneFirst ? divider : null}
      <div class="lru-fill">{children}</div>
      {isPaneFirst ? null : divider}
      {isPaneFirst ? null : sidePane}
    </div>
  );
}

function MeasuredPane({ children }: { children: ComponentChildren }): JSX.Element {
  const [frame, { width }] = useElementSize();
  return (
    <div ref={frame} class="lru-fill">
      <PaneWidth.Provider value={width || undefined}>{children}</PaneWidth.Provider>
    </div>
  );
}
