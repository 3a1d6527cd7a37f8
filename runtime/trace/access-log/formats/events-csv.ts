// The panel's "Events as CSV" export. Unlike other logs, it records the outcome of each lookup and every put.
import { type Layout, mapRows } from '../layout.js';
import { createOperationMap } from '../operation-map.js';

/** Evictions are ignored because they follow from the capacity. */
const OPERATIONS = createOperationMap({
  'recorded-hit': 'hit',
  'recorded-miss': 'miss',
  write: 'put',
  update: 'move',
  delete: 'delete expiry',
  clear: 'clear',
});

/** The apostrophe that the export adds before text that a spreadsheet would run as a formula. */
const FORMULA_ESCAPE = /^'(?=\s*[=+\-@＝＋－＠])/;

/** Returns `layout` with the operations of an Events CSV, or undefined if its header is of another table. */
export function withEventColumns(layout: Layout): Layout | undefined {
  const columns = ['sequence', 'cache', 'cache_id', 'kind', 'key'].map(
    (name) => layout.header?.indexOf(name) ?? -1,
  );
  if (columns.includes(-1)) return undefined;
  const [, nameColumn, idColumn, kindColumn, keyColumn] = columns;
  const mainCacheId = layout.sample.find((row) => row[keyColumn])?.[idColumn];
  // Equal labels in two caches are distinct keys.
  const qualifyKey = (cells: string[]): string[] => {
    if (!cells[keyColumn]) return cells;
    const cacheId = cells[idColumn].trim();
    const prefix = cacheId === mainCacheId ? '' : `[${cells[nameColumn]} #${cacheId}] `;
    return cells.with(keyColumn, prefix + cells[keyColumn].replace(FORMULA_ESCAPE, ''));
  };
  const hasSeveralCaches = layout.sample.some((row) => row[keyColumn] && row[idColumn] !== mainCacheId);
  return {
    ...layout,
    format: 'an Events CSV export',
    keyColumn,
    warning: hasSeveralCaches
      ? 'The events of several caches are replayed on one cache. Export the trace to analyze each separately.'
      : undefined,
    operations: {
      column: kindColumn,
      namespaceColumn: idColumn,
      classify: (kind) => OPERATIONS.get(kind.trim()) ?? 'ignored',
    },
    open: (sink, columns) => layout.open(mapRows(sink, qualifyKey), columns),
  };
}
