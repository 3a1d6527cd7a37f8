import { useEffect, useMemo, useRef } from 'preact/hooks';
import { useRedraw } from '../stores/hooks.js';

/** The maximum fraction of time spent in `compute`. */
const MAX_DUTY_CYCLE = 0.1;

/**
 * Like useMemo, for a slow computation with no partial result. A change of `dependencies` recomputes
 * immediately. A change of `version` is throttled in proportion to the duration of the last computation.
 */
export function useThrottledMemo<T>(compute: () => T, dependencies: unknown[], version: unknown): T {
  const redraw = useRedraw();
  const dependencyToken = useMemo(() => ({}), dependencies);
  const last = useRef<{ value: T; dependencyToken: object; version: unknown; dueAt: number }>(undefined);
  const now = performance.now();
  if (
    last.current?.dependencyToken !== dependencyToken ||
    (last.current.version !== version && now >= last.current.dueAt)
  ) {
    const value = compute();
    const elapsedMs = performance.now() - now;
    last.current = {
      value,
      dependencyToken,
      version,
      dueAt: elapsedMs < 2 ? 0 : now + elapsedMs / MAX_DUTY_CYCLE,
    };
  }
  const { value, dueAt } = last.current;
  const isStale = last.current.version !== version;
  useEffect(() => {
    const timer = isStale ? setTimeout(redraw, dueAt - now) : undefined;
    return () => clearTimeout(timer);
  });
  return value;
}
