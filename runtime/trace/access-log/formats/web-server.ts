import { createLineParser, type FormatDetector, getMatchRatio, withSample } from '../layout.js';
import { classifyHttpMethod } from '../operations.js';
import { getResourceSize } from './request-columns.js';

/** The Common Log Format, with the prefixes and suffixes that other Apache and nginx formats add. */
const ENTRY =
  /^((?:[^"[\t,;]|, )*)\[([^\]]+)\][^"\t]*"([^"\\]*(?:\\.[^"\\]*)*)" (\d{3}|-) (\S+)(?: "([^"\\]*(?:\\.[^"\\]*)*)" "([^"\\]*(?:\\.[^"\\]*)*))?/;
const REQUEST = /^([A-Z]+) (.+?)(?: HTTP\/[\d.]+)?$/;
const COLUMNS = ['client', 'time', 'method', 'url', 'status', 'size', 'referrer', 'agent'];

function parseCells(line: string): string[] | undefined {
  const entry = ENTRY.exec(line);
  const request = entry && REQUEST.exec(entry[3]);
  if (!entry || !request) return undefined;
  const [, before, time, , status, bytes, referrer = '', agent = ''] = entry;
  const [, method, url] = request;
  // The client precedes the ident and user fields, and may follow a virtual host.
  const client = before.trimEnd().split(' ').at(-3) ?? '';
  return [client, time, method, url, status, getResourceSize(method, status, bytes), referrer, agent];
}

export const detectWebServerLog: FormatDetector = (start) => {
  if (getMatchRatio(start.content, (line) => parseCells(line) !== undefined) < 0.5) return undefined;
  return withSample(start, {
    format: 'an Apache or nginx log',
    header: COLUMNS,
    width: COLUMNS.length,
    keyColumn: COLUMNS.indexOf('url'),
    operations: { column: COLUMNS.indexOf('method'), classify: classifyHttpMethod },
    open: (sink) =>
      createLineParser(sink, (line) => {
        const cells = parseCells(line);
        // Servers also log malformed requests. Such a line is a valid entry with no key.
        if (!cells) return ENTRY.test(line) && sink.row(['', '', '-']);
        return sink.row(cells);
      }),
  });
};
