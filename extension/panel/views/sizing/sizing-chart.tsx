import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type uPlot from 'uplot';
import { POLICY_TEXTS } from '../../../../runtime/analysis/list/index.js';
import type { SizingReport } from '../../../../runtime/analysis/sizing/index.js';
import { formatCacheSize, formatHitRate, formatMisses } from '../../../../runtime/analysis/sizing/index.js';
import { usePanel } from '../../model/stores/hooks.js';
import { formatPercent } from '../../ui/format/quantities.js';
import { createPlot, createPlotData } from './hit-rate-plot.js';

interface SizingChartProps {
  report: SizingReport;
  onPick(size: number): void;
}

export function SizingChart({ report, onPick }: SizingChartProps): JSX.Element {
  const theme = usePanel((state) => state.theme);
  const container = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const latest = useRef({ report, onPick });
  latest.current = { report, onPick };
  const [hovered, setHovered] = useState<number>();
  const { isRecursive, curve } = report;
  const axis = report.measure === 'size' ? 'capacity' : 'weight';

  // The theme is a dependency because a canvas does not follow the colour tokens by itself.
  useLayoutEffect(() => {
    const element = container.current as HTMLDivElement;
    const getCurrentSize = (): number => latest.current.report.present.size;
    const created = createPlot(element, createPlotData(latest.current.report), {
      isRecursive,
      getCurrentSize,
      onHover: setHovered,
    });
    plot.current = created;
    created.over.addEventListener('click', () => {
      const row = latest.current.report.curve[created.cursor.idx ?? -1];
      if (row) latest.current.onPick(row.size);
    });
    const observer = new ResizeObserver(() =>
      created.setSize({ width: element.clientWidth, height: element.clientHeight }),
    );
    observer.observe(element);
    return () => {
      observer.disconnect();
      created.destroy();
    };
  }, [theme, isRecursive]);

  useLayoutEffect(() => plot.current?.setData(createPlotData(latest.current.report)), [curve]);

  const row = curve[hovered ?? -1];
  return (
    <figure class="lru-sizing-chart">
      <div ref={container} class="lru-sizing-plot" role="img" aria-label={`Hit rate against ${axis}`} />
      {row && (
        <div class="lru-sizing-readout">
          <b>{formatCacheSize(row.size)}</b>: {formatHitRate(row)} hits, {formatMisses(row)} misses
          {row.optimal !== undefined && `, optimum ${formatPercent(row.optimal, 1)}`}
        </div>
      )}
      <figcaption>
        <span>By {axis}:</span>
        <span data-line="lru">{POLICY_TEXTS[report.policy].name}</span>
        {report.present.optimal !== undefined && <span data-line="optimal">Optimum</span>}
        <span data-line="ceiling">{isRecursive ? 'No limit' : 'First-use ceiling'}</span>
        {isRecursive && <span data-line="misses">Computations</span>}
      </figcaption>
    </figure>
  );
}
