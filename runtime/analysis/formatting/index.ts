export { formatArgumentNames } from './argument-names.js';
export { type CacheKey, type DifferenceFinder, DistinctLabels, type NamedCache } from './distinct-labels.js';
export { findKeyDifferences } from './key-differences.js';
export { LabelTruncator, NAME_WORD } from './label-truncator.js';
export {
  formatCount,
  formatDuration,
  formatPercent,
  formatPlural,
  formatTimes,
  formatWeight,
  NONE,
} from './quantities.js';
export type { Span } from './spans.js';
export { escapeAmbiguousCharacters, toUnicodeEscape } from './unicode-escape.js';
