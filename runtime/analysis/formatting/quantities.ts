/** The placeholder for an unknown quantity. */
export const NONE = '–';
/** Created on demand, because the first use of Intl takes tens of milliseconds. */
let integerFormat: Intl.NumberFormat | undefined;

/** `39,314`, or `∞`. */
export function formatCount(count: number): string {
  // A grid formats hundreds of counts per frame, and Intl takes microseconds for each.
  if (!(Number.isSafeInteger(count) && count >= 0)) {
    integerFormat ??= new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });
    return Number.isNaN(count) ? NONE : integerFormat.format(count);
  }
  return count < 1000
    ? String(count)
    : `${formatCount(Math.floor(count / 1000))},${String(count % 1000).padStart(3, '0')}`;
}

/** `1 hit`, `2 hits`. */
export function formatPlural(count: number, singular: string, pluralForm = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : pluralForm}`;
}

/** Formats a `ratio` from 0 to 1. Only 0 is shown as 0%, and only 1 as 100%. */
export function formatPercent(ratio: number, decimals = 0): string {
  if (Number.isNaN(ratio)) return NONE;
  const step = 10 ** -decimals;
  const percent = ratio * 100;
  if (percent > 0 && percent < step / 2) return `<${step.toFixed(decimals)}%`;
  if (percent < 100 && percent >= 100 - step / 2) return `>${(100 - step).toFixed(decimals)}%`;
  return `${percent.toFixed(decimals)}%`;
}

const DURATION_UNITS: [name: string, milliseconds: number, below: number][] = [
  ['µs', 0.001, 100],
  ['ms', 1, 1000],
  ['s', 1000, 60],
  ['min', 60_000, 60],
  ['h', 3_600_000, 48],
  ['d', 86_400_000, Number.POSITIVE_INFINITY],
];

/** `4 µs`, `1.5 ms`, `12 s`, `3 min`. A browser's clock ticks every 0.1 ms, and reads 0 for anything shorter. */
export function formatDuration(milliseconds: number): string {
  if (Math.abs(milliseconds) < 0.00005) return '<0.1 ms';
  for (const [name, size, below] of DURATION_UNITS) {
    const amount = milliseconds / size;
    const rounded = amount < 10 ? Math.round(amount * 10) / 10 : Math.round(amount);
    if (rounded < below) return `${rounded < 10 ? rounded : formatCount(rounded)} ${name}`;
  }
  return Number.isNaN(milliseconds) ? NONE : '∞';
}

const MIN_WEIGHT = 1e-9;

/** A weight has a user-defined unit, so it may be fractional, and a sum of weights may have a rounding error. */
export function formatWeight(weight: number): string {
  if (weight >= 100 || Number.isNaN(weight)) return formatCount(weight);
  if (weight < MIN_WEIGHT) return '0';
  return String(Number(weight < 1 ? weight.toPrecision(3) : weight.toFixed(3)));
}

/** `once`, `3 times`. */
export function formatTimes(count: number): string {
  return count === 1 ? 'once' : formatPlural(count, 'time');
}
