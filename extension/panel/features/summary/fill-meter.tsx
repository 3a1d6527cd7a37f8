import type { JSX } from 'preact';

/**
 * Shows `used` as a fraction of `limit`, or nothing if there is no limit. The caller shows the numbers beside
 * it or in `title`.
 */
export function FillMeter({
  used,
  limit,
  title,
}: {
  used: number;
  limit: number;
  title?: string;
}): JSX.Element | null {
  if (!(limit > 0 && Number.isFinite(limit) && used >= 0)) return null;
  const fill = `${Math.min(100, Math.round((100 * used) / limit))}%`;
  return <span class="lru-fill-meter" style={{ '--fill': fill }} {...(title && { role: 'img', title })} />;
}
