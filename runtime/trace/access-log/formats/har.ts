// HAR 1.2. The specification does not require sorted entries, so the reader sorts them by start time.
import { type Layout, type LogStart, type RowReader, type RowSink, withSample } from '../layout.js';
import { classifyHttpMethod } from '../operations.js';
import { JsonItems } from './json-items.js';
import { getField, parseJson } from './json-values.js';
import { getResourceSize } from './request-columns.js';

const FIELDS = {
  time: ['startedDateTime'],
  method: ['request', 'method'],
  url: ['request', 'url'],
  status: ['response', 'status'],
  size: ['response', 'content', 'size'],
};

/** Epoch milliseconds, with the fraction that `Date.parse` truncates; NaN if `text` is not a date. */
function parseTimestamp(text: string): number {
  return Date.parse(text) + Number(`0.${/\.\d{3}(\d+)/.exec(text)?.[1] ?? 0}`);
}

function createReader(sink: RowSink): RowReader {
  const rows: { timestamp: number; cells: string[] }[] = [];
  let timestamp = Number.MIN_SAFE_INTEGER;
  const items = new JsonItems(['log', 'entries'], (text, line) => {
    const entry = parseJson(text, line);
    const [time, method, url, status, size] = Object.values(FIELDS).map((path) => getField(entry, path));
    // An entry with no valid time stays after its predecessor.
    timestamp = parseTimestamp(time) || timestamp;
    rows.push({ timestamp, cells: [time, method, url, status, getResourceSize(method, status, size)] });
  });
  return {
    push: (block) => items.push(block),
    flush(): void {
      for (const { cells } of rows.splice(0).sort((a, b) => a.timestamp - b.timestamp)) sink.row(cells);
    },
    end: () => items.end(),
  };
}

export function createHarLayout(start: LogStart): Layout {
  const header = Object.keys(FIELDS);
  return withSample(start, {
    format: 'a HAR file',
    header,
    width: header.length,
    keyColumn: header.indexOf('url'),
    operations: {
      column: header.indexOf('method'),
      classify: (method) => classifyHttpMethod(method || 'GET'),
    },
    hasLongLines: true,
    open: createReader,
  });
}
