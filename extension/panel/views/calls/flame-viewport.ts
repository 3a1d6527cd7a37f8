/** A range on the chart's horizontal axis, in calls or milliseconds. */
export interface Span {
  from: number;
  to: number;
}

/** Clamps `span` to `fullSpan`. An undefined `span` means `fullSpan`, even as that grows. */
export function fitSpan(span: Span | undefined, fullSpan: Span): Span {
  if (span === undefined) return fullSpan;
  const width = Math.min(span.to - span.from, fullSpan.to - fullSpan.from);
  const from = Math.min(Math.max(span.from, fullSpan.from), fullSpan.to - width);
  return { from, to: from + width };
}

/**
 * @param factor Below 1 zooms in.
 * @param anchor The fixed point of the zoom, as a fraction of the width from the left.
 */
export function zoomSpan(
  span: Span,
  fullSpan: Span,
  factor: number,
  anchor: number,
  minWidth: number,
): Span | undefined {
  const previousWidth = span.to - span.from;
  const width = Math.max(previousWidth * factor, minWidth);
  if (width >= fullSpan.to - fullSpan.from) return undefined;
  const from = span.from + (previousWidth - width) * anchor;
  return fitSpan({ from, to: from + width }, fullSpan);
}

/** @param widthRatio The distance to pan, as a fraction of the span's width. */
export function panSpan(span: Span, widthRatio: number): Span {
  const distance = (span.to - span.from) * widthRatio;
  return { from: span.from + distance, to: span.to + distance };
}

/** Returns at most about `count` round values within the span, at least `minStep` apart. */
export function computeTicks({ from, to }: Span, count: number, minStep: number): number[] {
  const rawStep = Math.max((to - from) / Math.max(count, 1), minStep);
  const power = 10 ** Math.floor(Math.log10(rawStep));
  const step = power * ([1, 2, 5].find((multiplier) => multiplier * power >= rawStep) ?? 10);
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) => (first + index) * step);
}
