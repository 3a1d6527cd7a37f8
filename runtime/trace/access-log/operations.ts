// Classifies the rows of a log by their operation column.
import { getFieldName } from './column-names.js';
import { REDIS_OPERATIONS } from './formats/redis-commands.js';
import { getMatchRatio, type Layout, type Operation, type OperationColumn } from './layout.js';
import { createOperationMap } from './operation-map.js';

const COLUMN_NAMES = new Set(
  'op operation optype method httpmethod requestmethod csmethod cmd command verb rw'.split(' '),
);

/** An eviction is ignored because it follows from the capacity. `flush` is a write barrier in disk traces. */
const OPERATIONS = createOperationMap({
  lookup: 'get gets gat gats mget hget hmget hgetall getex head read lookup fetch hit miss',
  write: 'set put add insert store write update upsert append incr decr incrby decrby setex setnx mset hset',
  update: 'replace prepend cas',
  delete: 'delete del unlink remove invalidate purge expiry expired trim discard',
  clear: 'clear flushdb flushall flush_all',
  ignored: 'touch expire hdel evict eviction flush post patch options connect trace',
});
/** Too short to identify a column by its content, but unambiguous in one that is named as the operation. */
const INITIALS = createOperationMap({ write: 'w', delete: 'd' });
const MAX_CACHED_NAMES = 1000;

/** Reduces `cache.get`, `Cache Get` and `GET` to `get`. */
function normalizeOperation(cell: string): string {
  return cell
    .trim()
    .toLowerCase()
    .replace(/^cache[\s._:-]*/, '');
}

/** An HTTP cache serves GET and HEAD. It forwards other methods, so a PUT does not store a response. */
export function classifyHttpMethod(method: string): Operation {
  return method === 'GET' || /^\s*(get|head)\s*$/i.test(method) ? 'lookup' : 'ignored';
}

/** An unknown or empty operation is a lookup. */
function classifyOperation(cell: string, isHttp: boolean): Operation {
  const name = normalizeOperation(cell);
  if (isHttp && ['put', 'delete', 'purge'].includes(name)) return 'ignored';
  return OPERATIONS.get(name) ?? INITIALS.get(name) ?? REDIS_OPERATIONS.get(name.toUpperCase()) ?? 'lookup';
}

function findOperationColumn({ header, width, sample }: Layout): number {
  const namedColumn = header?.findIndex((name) => COLUMN_NAMES.has(getFieldName(name))) ?? -1;
  if (namedColumn >= 0 || width === 1) return namedColumn;
  return [...Array(width).keys()].findIndex((column) => {
    const names = sample.flatMap((row) => (row[column] ? normalizeOperation(row[column]) : []));
    // A log may begin with a load phase that is longer than the sample.
    const isEvidence = (name: string): boolean =>
      OPERATIONS.get(name) === 'lookup' || ['set', 'put', 'write', 'insert'].includes(name);
    return getMatchRatio(names, (name) => OPERATIONS.has(name)) >= 0.8 && names.some(isEvidence);
  });
}

/** Whether `column` holds HTTP methods, as against the `put` and `delete` of a cache's API. */
function isHttpColumn({ header, sample }: Layout, column: number, keyColumn: number): boolean {
  const name = getFieldName(header?.[column] ?? '');
  if (/^(http|request|cs)method$/.test(name)) return true;
  const methods = sample.map((row) => normalizeOperation(row[column] ?? ''));
  if (methods.includes('set')) return false;
  if (methods.includes('post')) return true;
  const hasUrlKeys = getMatchRatio(sample, (row) => /^(\/|https?:\/\/)/.test(row[keyColumn] ?? '')) > 0.5;
  const isUpperCase = sample.every((row) => !/[a-z]/.test(row[column] ?? ''));
  return hasUrlKeys && (name === 'method' || name === 'verb' || (!COLUMN_NAMES.has(name) && isUpperCase));
}

/** Returns the format's own operation column, or one found by its header or content. It is never the key. */
export function resolveOperations(layout: Layout, keyColumn: number): OperationColumn | undefined {
  const column = layout.operations?.column ?? findOperationColumn(layout);
  if (column < 0 || column === keyColumn) return undefined;
  if (layout.operations) return layout.operations;
  const isHttp = isHttpColumn(layout, column, keyColumn);
  const operationByCell = new Map<string, Operation>();
  const classify = (cell: string): Operation => {
    let operation = operationByCell.get(cell);
    if (operation === undefined) {
      operation = classifyOperation(cell, isHttp);
      // V8 keeps the parent of a substring of 13 characters or more alive.
      if (operationByCell.size < MAX_CACHED_NAMES && cell.length < 13) operationByCell.set(cell, operation);
    }
    return operation;
  };
  return { column, classify };
}
