// An HTTP log in JSON or CSV may have no column that holds just the URL. These functions derive one.
import { getFieldName, inferKeyColumnFromHeader, isKeyName } from '../column-names.js';
import { getMatchRatio, type Layout, mapRows } from '../layout.js';
import { classifyHttpMethod } from '../operations.js';

const REQUEST_LINE = /^([A-Z]+) (.+) HTTP\/[\d.]+$/;

/** The byte count of a HEAD, 304 or 206 response is not the size of the resource. */
export function getResourceSize(method: string, status: string, bytes: string): string {
  return method === 'HEAD' || status === '304' || status === '206' || !/^\d+$/.test(bytes) ? '' : bytes;
}

/** Servers also log malformed requests. Those get the method `-` and no URL. */
function parseRequestLine(cell = ''): [method: string, url: string] {
  const [, method = '-', url = ''] = REQUEST_LINE.exec(cell.trim()) ?? [];
  return [method, url];
}

/** Appends the columns `names`. `setCells` fills them in from `sourceColumns`, in place to avoid a copy per row. */
function appendColumns(
  layout: Layout,
  names: string[],
  sourceColumns: number[],
  setCells: (cells: string[]) => void,
): Layout {
  const { header = [], width, sample } = layout;
  const extendRow = (cells: string[]): string[] => {
    setCells(cells);
    return cells;
  };
  return {
    ...layout,
    header: [...header, ...names],
    width: width + names.length,
    sample: sample.map((cells) => extendRow([...cells])),
    open(sink, columns) {
      const sources = columns.flatMap((column) => (column < width ? column : sourceColumns[0]));
      return layout.open(mapRows(sink, extendRow), [...sources, ...sourceColumns]);
    },
  };
}

/** Splits a field that holds `GET /x HTTP/1.1` into the columns `FIELD.method` and `FIELD.url`. */
export function withRequestLine(layout: Layout): Layout | undefined {
  const { header = [], width, sample } = layout;
  const request = header.findIndex(
    (name, column) =>
      !isKeyName(name) &&
      getMatchRatio(sample.map((row) => row[column]).filter(Boolean), (cell) => REQUEST_LINE.test(cell)) >
        0.5,
  );
  if (request < 0) return undefined;
  const names = [`${header[request]}.method`, `${header[request]}.url`];
  return {
    ...appendColumns(layout, names, [request], (cells) => {
      [cells[width], cells[width + 1]] = parseRequestLine(cells[request]);
    }),
    keyColumn: header.some((name) => isKeyName(getFieldName(name))) ? undefined : width + 1,
    operations: { column: width, classify: classifyHttpMethod },
  };
}

function getCell(cells: string[], column: number): string {
  const cell = column < 0 ? '' : (cells[column]?.trim() ?? '');
  return cell === '-' ? '' : cell;
}

function joinUrl(path: string, query: string): string {
  if (path === '' || query === '' || path.includes('?')) return path;
  return query[0] === '?' ? path + query : `${path}?${query}`;
}

/**
 * Joins a path column and a query column in the column `url`: W3C's `cs-uri-stem` and `cs-uri-query`, which
 * CloudFront also uses in JSON, or nginx's `uri` and `args`. A dash is an empty field.
 */
export function withPathAndQuery(layout: Layout): Layout | undefined {
  const { header = [], width } = layout;
  const names = header.map(getFieldName);
  const findColumn = (...candidates: string[]): number =>
    names.findIndex((name) => candidates.includes(name));
  const [stem, uri, method, status, bytes] = ['csuristem', 'csuri', 'csmethod', 'scstatus', 'scbytes'].map(
    (name) => findColumn(name),
  );
  const query = findColumn('csuriquery', 'querystring', 'args', 'query');
  const isW3c = stem >= 0 || uri >= 0;
  const path = isW3c
    ? stem < 0 || (query < 0 && uri >= 0)
      ? uri
      : stem
    : (inferKeyColumnFromHeader(header) ?? -1);
  if (!isW3c && (query < 0 || !['uri', 'path', 'requestpath'].includes(names[path]))) return undefined;
  const hasQuery = query >= 0 && path !== uri;
  const setCells = (cells: string[]): void => {
    if (isW3c && bytes >= 0) {
      cells[bytes] = getResourceSize(getCell(cells, method), getCell(cells, status), getCell(cells, bytes));
    }
    if (hasQuery) cells[width] = joinUrl(getCell(cells, path), getCell(cells, query));
  };
  const sources = [path, query, method, status].filter((column) => column >= 0);
  const urlName = header.includes('url') ? `${header[path]}.url` : 'url';
  return {
    ...appendColumns(layout, hasQuery ? [urlName] : [], sources, setCells),
    keyColumn: header.some(isKeyName) ? undefined : hasQuery ? width : path,
    operations: method < 0 ? undefined : { column: method, classify: classifyHttpMethod },
  };
}
