import type { Preview } from './events.js';

/** `nullish` is null or undefined; `object` is anything with no colour of its own. */
export type PreviewType =
  | 'number'
  | 'bigint'
  | 'string'
  | 'boolean'
  | 'nullish'
  | 'symbol'
  | 'regexp'
  | 'function'
  | 'error'
  | 'node'
  | 'object';

const PATTERNS: [PreviewType, RegExp][] = [
  ['string', /^"/],
  ['bigint', /^-?[\d…]+n( |$)/],
  ['number', /^(-?\d[\d.e+-]*|NaN|-?Infinity)$/],
  ['boolean', /^(true|false)$/],
  ['nullish', /^(null|undefined)$/],
  ['symbol', /^Symbol\(/],
  ['regexp', /^\//],
  ['function', /^(ƒ|class) /],
  ['error', /^\w*(Error|Exception)(: |$)/],
  ['node', /^[<#]/],
];

/** Infers a type from a preview or a key part's label. It is a heuristic for display, never for editing. */
export function getPreviewType(preview: Preview): PreviewType {
  if (typeof preview === 'number') return 'number';
  return PATTERNS.find(([, pattern]) => pattern.test(preview))?.[0] ?? 'object';
}
