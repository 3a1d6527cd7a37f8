import { getHeapSpaceStatistics, getHeapStatistics } from 'node:v8';

/** V8's `heap_size_limit` includes the young generation, which is at most this large by default. */
const YOUNG_GENERATION_BYTES = 96 * 2 ** 20;

/** Returns the bytes that long-lived objects may occupy, as `--max-old-space-size` sets them. */
export function getHeapLimit(): number {
  const totalLimit = getHeapStatistics().heap_size_limit;
  return Math.max(totalLimit - YOUNG_GENERATION_BYTES, totalLimit / 8);
}

/** Returns the fraction of that limit in use, which includes garbage since the last full collection. */
export function getHeapUsage(): number {
  const oldSpaces = getHeapSpaceStatistics().filter(({ space_name }) => !space_name.startsWith('new_'));
  return oldSpaces.reduce((sum, space) => sum + space.space_used_size, 0) / getHeapLimit();
}
