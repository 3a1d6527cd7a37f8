import { normalizeName } from './column-names.js';
import type { Layout } from './layout.js';

const TIME_COLUMNS = new Set(['time', 'timestamp', '@timestamp', 'ts', 'datetime']);
const MIN_TIME_CHANGES = 5;

/** Whether the sample's timestamps descend, as in an export from a log viewer. Rows are replayed in file order. */
export function isNewestFirst({ header = [], sample }: Layout): boolean {
  const column = header.findIndex((name) => TIME_COLUMNS.has(normalizeName(name)));
  const times = sample
    .map(({ [column]: cell = '' }) => Number(cell) || Date.parse(cell))
    .filter(Number.isFinite);
  const changes = times.flatMap((time, index) =>
    index > 0 && time !== times[index - 1] ? time - times[index - 1] : [],
  );
  return changes.length >= MIN_TIME_CHANGES && changes.every((change) => change < 0);
}
