// Header names that cache and storage logs commonly use, in lower case and without separators.

const KEY_NAMES = new Set(
  'key keys cachekey keyid anonymizedkey lbn lba objid objectid blockid blocknumber'.split(' '),
);

/** Columns that describe an access and cannot be its key. */
const METADATA_NAMES = new Set(
  `version time timestamp ts date datetime clocktime op operation method type size objsize objectsize
  keysize valuesize bytes length ttl status latency duration responsetime remark remarks notes comments`.split(
    /\s+/,
  ),
);

/** Columns that identify a header, but not its key. */
const AMBIGUOUS_NAMES = new Set(
  `id url uri path file name user userid client clientid host hostname item object block page offset
  address query request value`.split(/\s+/),
);

/** The key column of a request log. */
const URL_NAMES = new Set('url uri path requesturi requesturl requestpath originalurl'.split(' '));

const SIZE_NAMES = new Set(
  'size objsize objectsize valuesize weight bytes length contentlength scbytes bodybytessent'.split(' '),
);

export function normalizeName(cell: string): string {
  return cell.toLowerCase().replace(/[\s_#-]/g, '');
}

/** Normalizes the last segment of a nested field's path: `req.Method` gives `method`. */
export function getFieldName(path: string): string {
  return normalizeName(path.slice(path.lastIndexOf('.') + 1));
}

export function isKnownName(cell: string): boolean {
  const name = normalizeName(cell);
  return KEY_NAMES.has(name) || METADATA_NAMES.has(name) || AMBIGUOUS_NAMES.has(name);
}

export function isKeyName(cell: string): boolean {
  return KEY_NAMES.has(normalizeName(cell));
}

export function matchesColumn(cell: string, column: string | number | undefined): boolean {
  return typeof column === 'string' && cell !== '' && normalizeName(cell) === normalizeName(column);
}

function findColumns(header: string[], test: (name: string) => boolean): number[] {
  return [...header.keys()].filter((index) => test(getFieldName(header[index])));
}

/** Returns the index of the only column that can be the key according to `header`, or undefined. */
export function inferKeyColumnFromHeader(header: string[]): number | undefined {
  const isRequestLog = findColumns(header, (name) => name.endsWith('method')).length > 0;
  const candidates = [
    [...header.keys()].filter((index) => isKeyName(header[index])),
    findColumns(header, (name) => KEY_NAMES.has(name)),
    findColumns(header, (name) => isRequestLog && URL_NAMES.has(name)),
    [...header.keys()].filter((index) => !METADATA_NAMES.has(normalizeName(header[index]))),
  ].find((columns) => columns.length > 0);
  return candidates?.length === 1 ? candidates[0] : undefined;
}

export function findSizeColumns(header: string[]): number[] {
  return findColumns(header, (name) => SIZE_NAMES.has(name));
}
