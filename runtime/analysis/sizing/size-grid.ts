/** The candidate limits: the multiples of `unit` from `min` to `max`. */
export interface SizeGrid {
  min: number;
  max: number;
  unit: number;
}

/** Rounds to the nearest multiple of `unit`, without floating-point error if `unit` is fractional. */
export function roundToUnit(size: number, unit: number): number {
  return unit === 1 ? Math.round(size) : Number((Math.round(size / unit) * unit).toPrecision(12));
}

export function createCountGrid(largestUseful: number): SizeGrid {
  return { min: 1, max: Math.max(2, largestUseful), unit: 1 };
}

/** The unit is 1, unless the weights are fractional and small. */
export function createWeightGrid(weights: Float64Array, peak: number): SizeGrid {
  let minWeight = peak || 1;
  let isInteger = true;
  for (const weight of weights) {
    if (weight > 0 && weight < minWeight) minWeight = weight;
    isInteger &&= Number.isInteger(weight);
  }
  const unit = isInteger || peak === 0 ? 1 : Math.min(1, 10 ** Math.floor(Math.log10(peak / 1000)));
  const min = Math.max(unit, roundToUnit(minWeight, unit));
  return { min, max: Math.max(min * 2, roundToUnit(Math.ceil(peak / unit) * unit, unit)), unit };
}

/** Returns every size of the grid, or at most `maxCount` of them spaced evenly on a logarithmic scale. */
export function sampleSizes({ min, max, unit }: SizeGrid, maxCount: number): number[] {
  const length = Math.round((max - min) / unit) + 1;
  if (length <= maxCount) return Array.from({ length }, (_, index) => roundToUnit(min + index * unit, unit));
  const getSize = (index: number): number => roundToUnit(min * (max / min) ** (index / (maxCount - 1)), unit);
  return [...new Set([...Array.from({ length: maxCount - 1 }, (_, index) => getSize(index)), max])];
}
