import { formatCount, formatDuration, NONE } from '../../../../runtime/analysis/formatting/index.js';

export {
  formatCount,
  formatDuration,
  formatPercent,
  formatPlural,
  formatWeight,
} from '../../../../runtime/analysis/formatting/index.js';

const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });

/** Formats as `39.3K`, for narrow cells. A billion is `G`, since `B` would be read as bytes. */
export function formatCompact(count: number): string {
  return count < 10_000 ? formatCount(count) : compact.format(count).replace('B', 'G');
}

/** Formats a continuously updated duration, with a resolution of one second. */
export function formatAge(milliseconds: number): string {
  if (milliseconds < 1000) return '<1 s';
  return formatDuration(Math.floor(milliseconds / 1000) * 1000);
}

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${Math.round(bytes)} B`;
  const [size, name] = bytes < 999_950 ? [1e3, 'kB'] : bytes < 999_950_000 ? [1e6, 'MB'] : [1e9, 'GB'];
  return `${(bytes / size).toFixed(1)} ${name}`;
}

/** Local time of day, as in the Console: `14:03:27.512`. */
export function formatClock(epochMilliseconds: number): string {
  const date = new Date(epochMilliseconds);
  if (!(epochMilliseconds > 0) || Number.isNaN(date.getTime())) return NONE;
  const pad = (part: number, digits = 2): string => String(part).padStart(digits, '0');
  return `${pad(date.getHours())}:${pad(date.getMinutes())}:${pad(date.getSeconds())}.${pad(date.getMilliseconds(), 3)}`;
}

/** The date that `formatClock` leaves out. */
export function formatDay(epochMilliseconds: number): string | undefined {
  const date = new Date(epochMilliseconds);
  return date.getTime() > 0 ? date.toDateString() : undefined;
}
