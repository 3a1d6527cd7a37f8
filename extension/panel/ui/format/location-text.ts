import type { SourceLocation } from '../../../../runtime/protocol/index.js';

/** `src/cart/selectors.ts:12` */
export const formatLocation = ({ file, line }: SourceLocation): string => `${file}:${line}`;

/**
 * Formats as `selectors.ts:12`, like a DevTools source link. Beyond `maxLength`, the middle of the name is
 * elided.
 */
export function formatShortLocation(
  location: SourceLocation,
  maxLength: number = Number.POSITIVE_INFINITY,
): string {
  const text = formatLocation(location).slice(location.file.lastIndexOf('/') + 1);
  if (text.length <= maxLength) return text;
  const end = Math.max(Math.floor(maxLength / 2), `:${location.line}`.length);
  return `${text.slice(0, Math.max(maxLength - end - 1, 1))}…${text.slice(-end)}`;
}
