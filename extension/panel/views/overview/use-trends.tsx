import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { Sparkline, useHitHistory } from '../../features/summary/sparkline.js';
import type { PanelState } from '../../model/stores/panel-state.js';
import type { OverviewRow } from './overview-rows.js';

/** More points than this would be less than two pixels apart. */
const MAX_POINTS = 24;

/**
 * Returns a renderer for a row's trend. An unchanged trend reuses its element, so that its row does not
 * re-render.
 */
export function useTrends({ timeline, position }: PanelState): (row: OverviewRow) => JSX.Element | string {
  const history = useHitHistory(timeline);
  const elementCache = useRef(new Map<string, JSX.Element>());
  const previousElements = elementCache.current;
  elementCache.current = new Map();
  return ({ kind, status, caches: [{ id }] }) => {
    const allPoints = kind === 'cache' && status !== 'counted' ? history.getPoints(id) : [];
    if (allPoints.length === 0) return '';
    const step = Math.ceil(allPoints.length / MAX_POINTS);
    const points = allPoints.filter((_, index) => (allPoints.length - 1 - index) % step === 0);
    const lastPastIndex =
      position === undefined ? undefined : points.findLastIndex((point) => point.position <= position);
    const cacheKey = `${id} ${points[0].position} ${points.at(-1)?.position} ${lastPastIndex}`;
    const trend = previousElements.get(cacheKey) ?? <Sparkline points={points} position={position} />;
    elementCache.current.set(cacheKey, trend);
    return trend;
  };
}
