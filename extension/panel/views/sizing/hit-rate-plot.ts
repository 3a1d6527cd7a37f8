import 'uplot/dist/uPlot.min.css';
import uPlot from 'uplot';
import type { SizingReport } from '../../../../runtime/analysis/sizing/index.js';
import { computeHitRate, formatCacheSize } from '../../../../runtime/analysis/sizing/index.js';
import { formatCompact } from '../../ui/format/quantities.js';

const FONT_SIZE = 11;
const FONT = 'system-ui, sans-serif';

export function createPlotData({ curve, ceiling, isRecursive }: SizingReport): uPlot.AlignedData {
  return [
    curve.map((row) => row.size),
    curve.map(() => computeHitRate(ceiling)),
    curve.map((row) => row.optimal ?? null),
    curve.map((row) => (row.accuracy === 'unfinished' ? null : computeHitRate(row))),
    curve.map((row) => (isRecursive && row.accuracy !== 'unfinished' ? Math.max(1, row.misses) : null)),
  ];
}

/** Returns the round tick values that fit on a logarithmic axis of `pixels`, at least `minSpacing` apart. */
function computeLogTicks(min: number, max: number, pixels: number, minSpacing: number): number[] {
  const decade = pixels / Math.log10(max / min);
  const steps = decade > 350 ? [1, 1.5, 2, 3, 4, 5, 7] : decade > 130 ? [1, 2, 5] : [1];
  const sizes: number[] = [];
  if (!(min > 0)) return sizes;
  const stride = 10 ** Math.max(1, Math.ceil(minSpacing / decade));
  for (let power = 10 ** Math.floor(Math.log10(min)); power <= max; power *= stride)
    sizes.push(...steps.map((step) => step * power));
  return sizes.filter((size) => (min < 1 || Number.isInteger(size)) && size >= min && size <= max);
}

export interface PlotHost {
  isRecursive: boolean;
  getCurrentSize(): number;
  /** The index of the point under the pointer. */
  onHover(index: number | undefined): void;
}

export function createPlot(element: HTMLElement, data: uPlot.AlignedData, host: PlotHost): uPlot {
  const style = getComputedStyle(element);
  const getColour = (token: string): string => style.getPropertyValue(token);
  const axis: uPlot.Axis = {
    stroke: getColour('--text-subtle'),
    font: `${FONT_SIZE}px ${FONT}`,
    grid: { stroke: getColour('--pressed'), width: 1 },
    ticks: { show: false },
    gap: 4,
  };
  const createLogAxis = (getLength: (plot: uPlot) => number, minSpacing: number): uPlot.Axis => ({
    ...axis,
    splits: (plot, _axis, min, max) => computeLogTicks(min, max, getLength(plot), minSpacing),
    filter: (_plot, splits) => splits,
    values: (_plot, splits) =>
      splits.map((size) => (size < 10 ? formatCacheSize(size) : formatCompact(size))),
  });
  const createSeries = (token: string, overrides: uPlot.Series): uPlot.Series => ({
    stroke: getColour(token),
    width: 1.5,
    points: { show: false },
    ...overrides,
  });
  const options: uPlot.Options = {
    width: element.clientWidth,
    height: element.clientHeight,
    padding: [18, host.isRecursive ? 0 : 16, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { size: 6 } },
    scales: {
      x: { time: false, distr: 3, range: (_plot, min, max) => [min, max] },
      y: { range: [0, 1] },
      misses: { distr: 3 },
    },
    axes: [
      { ...createLogAxis((plot) => plot.width, 48), size: 22 },
      {
        ...axis,
        size: 42,
        space: 24,
        incrs: [0.1, 0.25, 0.5, 1],
        values: (_plot, rates) => rates.map((rate) => `${Math.round(rate * 100)}%`),
      },
      {
        ...createLogAxis((plot) => plot.height, 24),
        show: host.isRecursive,
        scale: 'misses',
        side: 1,
        size: 46,
        stroke: getColour('--miss'),
        grid: { show: false },
      },
    ],
    series: [
      {},
      createSeries('--text-subtle', { dash: scaleDashPattern(2, 3) }),
      createSeries('--hit', { dash: scaleDashPattern(6, 3), spanGaps: true }),
      createSeries('--primary', { width: 2, fill: `${getColour('--primary')}18` }),
      createSeries('--miss', { scale: 'misses', show: host.isRecursive, dash: scaleDashPattern(8, 2, 2, 2) }),
    ],
    hooks: {
      draw: [(plot): void => drawSizeMarker(plot, host.getCurrentSize(), getColour('--text'))],
      setCursor: [(plot): void => host.onHover(plot.cursor.idx ?? undefined)],
    },
  };
  return new uPlot(options, data, element);
}

function scaleDashPattern(...lengths: number[]): number[] {
  return lengths.map((length) => length * uPlot.pxRatio);
}

/** A `size` outside the axis range, such as 0 or Infinity, is clamped to the nearest edge. */
function drawSizeMarker(plot: uPlot, size: number, colour: string): void {
  const { ctx, bbox, scales } = plot;
  const ratio = uPlot.pxRatio;
  const x = Math.round(
    plot.valToPos(Math.min(Math.max(size, scales.x.min ?? 1), scales.x.max ?? 1), 'x', true),
  );
  const label = `now ${formatCacheSize(size)}`;
  ctx.save();
  ctx.fillStyle = colour;
  ctx.fillRect(x, bbox.top - 2 * ratio, ratio, bbox.height + 2 * ratio);
  ctx.font = `${FONT_SIZE * ratio}px ${FONT}`;
  ctx.textAlign = 'center';
  ctx.textBaseline = 'bottom';
  const halfWidth = ctx.measureText(label).width / 2;
  ctx.fillText(
    label,
    Math.min(Math.max(x, bbox.left + halfWidth), ctx.canvas.width - halfWidth - ratio),
    bbox.top - 3 * ratio,
  );
  ctx.restore();
}
