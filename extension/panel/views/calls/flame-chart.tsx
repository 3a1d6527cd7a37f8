import type { JSX, TargetedPointerEvent } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { type Bar, FlameLayout, type Measure, NO_CALL } from '../../../../runtime/analysis/calls/index.js';
import { type CallsProps, getCallsOptionsStore } from '../../model/stores/calls-options.js';
import { usePanelStore, useStore } from '../../model/stores/hooks.js';
import { EmptyState } from '../../ui/components/messages.js';
import { getPointerPosition, revealBox, ScrollCanvas } from '../../ui/components/scroll-canvas.js';
import { ToolbarButton } from '../../ui/components/toolbar.js';
import { formatDuration, formatPlural } from '../../ui/format/quantities.js';
import { useFilter } from '../../ui/format/text-filter.js';
import { CallFooter } from './call-footer.js';
import { CallsToolbar } from './calls-toolbar.js';
import { BAR_HEIGHT, drawFlame, RULER_HEIGHT } from './draw-flame.js';
import { fitSpan, panSpan, type Span, zoomSpan } from './flame-viewport.js';

/** The narrowest span that can be zoomed to. */
const MIN_SPAN: Record<Measure, number> = { calls: 4, time: 0.05 };
/** A pointer that moves fewer pixels than this is a click, not a drag. */
const DRAG_DISTANCE = 4;
const HINT = 'Scroll or W and S to zoom, drag or A and D to pan, arrows to move between calls.';

export function FlameChart(props: CallsProps): JSX.Element {
  const {
    tree,
    cache,
    position,
    current,
    selectedCall,
    revealRequestCount: requests,
    onSelect: onChoose,
    onSeek: onTravel,
  } = props;
  const options = getCallsOptionsStore(usePanelStore());
  const measure = useStore(options, (state) => state.measure);
  const filter = useFilter();
  const layout = useMemo(() => new FlameLayout(tree, cache, measure), [tree, cache, measure]);
  dropTrimmedCalls();
  const [zoomed, setZoomed] = useState<{ layout: FlameLayout; span: Span | undefined }>();
  const [hovered, setHovered] = useState(NO_CALL);
  const scroller = useRef<HTMLDivElement>(null);
  const drag = useRef<{ x: number; y: number; span: Span; top: number; moved: boolean }>(undefined);
  const pressed = useRef(NO_CALL);
  const minSpan = MIN_SPAN[measure];
  const fullSpan = { from: layout.from, to: Math.max(layout.to, layout.from + minSpan) };
  const requestedSpan = zoomed?.layout === layout ? zoomed.span : undefined;
  const span = fitSpan(requestedSpan, fullSpan);

  const setSpan = (next: Span | undefined): void => setZoomed({ layout, span: next });
  const zoomBy = (factor: number, anchor: number): void =>
    setSpan(zoomSpan(span, fullSpan, factor, anchor, minSpan));
  const panBy = (from: Span, widthRatio: number): void =>
    requestedSpan && setSpan(fitSpan(panSpan(from, widthRatio), fullSpan));
  const zoomToBar = (bar: Bar | undefined): void =>
    bar && setSpan(zoomSpan(bar, fullSpan, 1.04, 0.5, minSpan));

  /** Keyboard and button zoom is anchored at the selected call, if it is visible. */
  function zoomAtSelection(factor: number): void {
    const bar = layout.findBar(selectedCall);
    const anchor = bar ? ((bar.from + bar.to) / 2 - span.from) / (span.to - span.from) : 0.5;
    zoomBy(factor, anchor >= 0 && anchor <= 1 ? anchor : 0.5);
  }

  function revealCall(call: number): void {
    const bar = layout.findBar(call);
    if (bar === undefined || scroller.current === null) return;
    const box = { y: RULER_HEIGHT + bar.level * BAR_HEIGHT, height: BAR_HEIGHT };
    revealBox(scroller.current, box, { x: 0, y: RULER_HEIGHT });
    if (bar.to <= span.from || bar.from >= span.to)
      panBy(span, (bar.from - span.from) / (span.to - span.from) - 0.25);
  }
  useLayoutEffect(() => revealCall(current), [current]);
  useLayoutEffect(() => revealCall(selectedCall), [selectedCall, requests]);

  /** The history can be trimmed between the view's render and a scroll or pointer event. */
  function dropTrimmedCalls(): void {
    tree.update(0);
    layout.update();
  }

  function findBarAtPointer(event: MouseEvent): Bar | undefined {
    const element = scroller.current as HTMLElement;
    const { x, y } = getPointerPosition(element, event);
    if (y < RULER_HEIGHT) return undefined;
    dropTrimmedCalls();
    const unitsPerPixel = (span.to - span.from) / element.clientWidth;
    const offset = span.from + x * unitsPerPixel;
    const level = Math.floor((y + element.scrollTop - RULER_HEIGHT) / BAR_HEIGHT);
    return layout.findBarsInRange(level, offset - unitsPerPixel, offset, unitsPerPixel).at(-1);
  }

  function onWheel(event: WheelEvent): void {
    const element = scroller.current as HTMLElement;
    event.preventDefault();
    if (event.shiftKey) element.scrollTop += event.deltaY || event.deltaX;
    else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) panBy(span, event.deltaX / element.clientWidth);
    else zoomBy(1.003 ** event.deltaY, getPointerPosition(element, event).x / element.clientWidth);
  }

  function onPointerDown(event: TargetedPointerEvent<HTMLDivElement>): void {
    if (event.button !== 0 || event.target === event.currentTarget) return;
    drag.current = {
      x: event.clientX,
      y: event.clientY,
      span,
      top: event.currentTarget.scrollTop,
      moved: false,
    };
    event.currentTarget.setPointerCapture(event.pointerId);
  }

  function onPointerMove(event: TargetedPointerEvent<HTMLDivElement>): void {
    const start = drag.current;
    if (start === undefined) {
      setHovered(findBarAtPointer(event)?.call ?? NO_CALL);
      return;
    }
    start.moved ||= Math.hypot(event.clientX - start.x, event.clientY - start.y) >= DRAG_DISTANCE;
    if (!start.moved) return;
    event.currentTarget.scrollTop = start.top + start.y - event.clientY;
    panBy(start.span, (start.x - event.clientX) / event.currentTarget.clientWidth);
  }

  function onPointerUp(event: PointerEvent): void {
    const bar = drag.current?.moved === false ? findBarAtPointer(event) : undefined;
    drag.current = undefined;
    if (bar) pressed.current = bar.call;
  }

  function onKeyDown(event: KeyboardEvent): void {
    dropTrimmedCalls();
    const bar = layout.findBar(selectedCall);
    const selectCall = (targetCall: number | undefined): void =>
      onChoose(
        bar
          ? (targetCall ?? NO_CALL)
          : (layout.findBarsInRange(0, span.from, span.to, span.to - span.from)[0]?.call ?? NO_CALL),
      );
    const action = {
      w: () => zoomAtSelection(0.7),
      s: () => zoomAtSelection(1 / 0.7),
      a: () => panBy(span, -0.15),
      d: () => panBy(span, 0.15),
      f: () => zoomToBar(bar),
      '0': () => setSpan(undefined),
      enter: () => onTravel(selectedCall),
      arrowup: () => selectCall(bar && tree.getParent(selectedCall)),
      arrowdown: () => selectCall(bar && tree.getFirstChild(selectedCall)),
      arrowleft: () => selectCall(bar && layout.findAdjacentBar(bar, -1)?.call),
      arrowright: () => selectCall(bar && layout.findAdjacentBar(bar, 1)?.call),
    }[event.key.toLowerCase()];
    if (action === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    setHovered(NO_CALL);
    action();
  }

  const describedCall = [hovered, selectedCall, current].find((call) => tree.has(call));
  const size =
    measure === 'calls'
      ? formatPlural(Math.round(span.to - span.from), 'call')
      : formatDuration(span.to - span.from);
  const total =
    measure === 'calls'
      ? formatPlural(layout.to - layout.from, 'call')
      : formatDuration(layout.to - layout.from);
  return (
    <div class="lru-calls lru-fill">
      <CallsToolbar tree={tree} summary={requestedSpan ? `${size} of ${total}` : total}>
        <select
          class="lru-select"
          aria-label="Bar width"
          value={measure}
          onChange={(event) => options.setState({ measure: event.currentTarget.value as Measure })}
        >
          <option value="calls">Width: calls</option>
          <option value="time">Width: time</option>
        </select>
        <ToolbarButton icon="zoom-in" label="Zoom in" onClick={() => zoomAtSelection(0.5)} />
        <ToolbarButton
          icon="zoom-out"
          label="Zoom out"
          disabled={!requestedSpan}
          onClick={() => zoomAtSelection(2)}
        />
        <ToolbarButton
          icon="resize"
          label="Zoom to fit"
          disabled={!requestedSpan}
          onClick={() => setSpan(undefined)}
        />
      </CallsToolbar>
      {layout.depth === 0 ? (
        <EmptyState title="No calls yet" />
      ) : (
        <ScrollCanvas
          scroller={scroller}
          role="application"
          aria-label="Call flame chart"
          aria-description={HINT}
          tabIndex={0}
          contentWidth={0}
          contentHeight={RULER_HEIGHT + layout.depth * BAR_HEIGHT}
          draw={(surface) => {
            dropTrimmedCalls();
            drawFlame(surface, {
              layout,
              span,
              position,
              filter,
              chosen: layout.findBar(selectedCall),
              current: layout.findBar(current),
            });
          }}
          onWheel={onWheel}
          onPointerDown={onPointerDown}
          onPointerMove={onPointerMove}
          onPointerUp={onPointerUp}
          onPointerCancel={() => {
            drag.current = undefined;
          }}
          onPointerLeave={() => setHovered(NO_CALL)}
          onClick={(event) => {
            // The first click of a double click may open the history pane and move the bars, so the second
            // click reuses its selection.
            if (event.detail > 1) zoomToBar(layout.findBar(selectedCall));
            else onChoose(pressed.current);
            pressed.current = NO_CALL;
          }}
          onKeyDown={onKeyDown}
        />
      )}
      <CallFooter tree={tree} call={describedCall} position={position} hint={HINT} />
    </div>
  );
}
