import { useLayoutEffect } from 'preact/hooks';
import { usePanel, useRedraw } from '../stores/hooks.js';
import { type HasTime, startTimeSlice } from './time-slice.js';

/**
 * Runs `work` for one time slice per render, and renders in every frame until it is complete, while the panel
 * is visible. Returns the result of `work`: whether it is complete.
 */
export function useSlicedWork(work: (hasTime: HasTime) => boolean): boolean {
  const isDone = work(startTimeSlice());
  const redraw = useRedraw();
  const visible = usePanel((state) => state.visible);
  useLayoutEffect(() => {
    if (isDone || !visible) return;
    const frame = requestAnimationFrame(() => redraw());
    return () => cancelAnimationFrame(frame);
  });
  return isDone;
}

/** Renders the component once per second while `running`, for time-dependent content. */
export function useSecondTick(running: boolean): void {
  const redraw = useRedraw();
  const visible = usePanel((state) => state.visible);
  useLayoutEffect(() => {
    if (!running || !visible) return;
    const timer = setInterval(redraw, 1000);
    return () => clearInterval(timer);
  }, [running, visible, redraw]);
}
