// JSON Lines, a JSON array and HAR. A field is a column, and a nested one is named by its path: `req.url`.
import { TraceFileError } from '../../files/file-error.js';
import {
  createLineParser,
  type FormatDetector,
  getMatchRatio,
  type Layout,
  type LogStart,
  type RowReader,
  withSample,
} from '../layout.js';
import { createHarLayout } from './har.js';
import { JsonItems } from './json-items.js';
import { getField, isObject, parseJson } from './json-values.js';

const OBJECT_START = /^\{\s*("[^"]*"\s*:|$)/;
const HAR_START = /^\{\s*"log"\s*:\s*\{/;
const MAX_FIELDS = 200;
const MAX_FIELD_DEPTH = 4;

type ItemReaderFactory = (
  onItem: (text: string, line: number) => void,
  skipLine: (line: number) => void,
) => RowReader;

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * Maps the name of each field in the first items to its path. An object is one column only if `column` names
 * it.
 */
function collectFields(start: LogStart, items: ItemReaderFactory, column: unknown): Map<string, string[]> {
  const fields = new Map<string, string[]>();
  const visit = (value: unknown, path: string[]): void => {
    const name = path.join('.') || 'value';
    if (
      isObject(value) &&
      !Array.isArray(value) &&
      path.length < MAX_FIELD_DEPTH &&
      (path.length === 0 || name !== column)
    ) {
      for (const [field, inner] of Object.entries(value)) visit(inner, [...path, field]);
    } else if (fields.size < MAX_FIELDS || name === column) fields.set(name, path);
  };
  const onItem = (text: string, line: number): void => {
    const item = parseJson(text, line);
    // An array is one key, like a call's arguments, unless `column` selects one of its elements.
    if (Array.isArray(item) && typeof column === 'number') visit({ ...item }, []);
    else visit(item, []);
  };
  items(onItem, () => {}).push(start.block);
  return fields;
}

function createRecordLayout(
  start: LogStart,
  format: string,
  items: ItemReaderFactory,
  column: unknown,
): Layout {
  const fields = collectFields(start, items, column);
  const paths = fields.size === 0 ? [[]] : [...fields.values()];
  return withSample(start, {
    format,
    header: fields.size === 0 ? ['value'] : [...fields.keys()],
    width: paths.length,
    hasOtherLines: true,
    open(sink, requestedColumns): RowReader {
      const cells = paths.map(() => '');
      const onItem = (text: string, line: number): void => {
        const item = parseJson(text, line);
        for (const index of requestedColumns) cells[index] = getField(item, paths[index]);
        sink.row(cells);
      };
      return items(onItem, (line) => sink.skipLine(line));
    },
  });
}

const readJsonLines: ItemReaderFactory = (onItem, skipLine) =>
  createLineParser({ row: () => {}, skipLine }, (text, line) => text[0] === '{' && onItem(text, line));

/** In mixed output, a line that starts like JSON but does not parse is skipped. */
const readMixedLines: ItemReaderFactory = (onItem, skipLine) =>
  readJsonLines((text, line) => (isJson(text) ? onItem(text, line) : skipLine(line)), skipLine);

const readArrayItems: ItemReaderFactory = (onItem) => new JsonItems([], onItem);

/**
 * Lines such as `[1, 2]` and `[INFO] a` are keys. A JSON array is the entire file, or spans several lines.
 */
function isArray({ content, block }: LogStart, column: unknown): boolean {
  const [first] = content;
  if (!/^\[\s*([[\]{"]|$|-?\d[\d.eE+-]*\s*([,\]]|$))/.test(first)) return false;
  if (first === '[') return true;
  if (content.length > 1) return /[,{[]$/.test(first) || content[1][0] === ',' || content[1] === ']';
  const isTruncated = column === undefined && first.includes(',') && !first.includes(']');
  return block.isPartial || isTruncated || /^\[\s*\{\s*"/.test(first) || isJson(first);
}

export const detectJson: FormatDetector = (start, { column }) => {
  const { content, block } = start;
  const isCompleteObject = (line: string): boolean => OBJECT_START.test(line) && line.endsWith('}');
  const head = content.slice(0, 3).join('');
  if (
    HAR_START.test(head) &&
    (content.length === 1 ? block.isPartial || head.includes('"entries"') : !isCompleteObject(content[0]))
  ) {
    return createHarLayout(start);
  }
  if (isArray(start, column))
    return { ...createRecordLayout(start, 'a JSON array', readArrayItems, column), hasLongLines: true };
  // A banner may precede JSON Lines. A single word there is a key or a header, and the objects are then keys
  // too.
  if (
    !block.isPartial &&
    (isCompleteObject(content[0]) ||
      (content[0][0] !== '{' && getMatchRatio(content, isCompleteObject) > 0.5 && content[0].includes(' ')))
  ) {
    return createRecordLayout(
      start,
      'JSON Lines',
      isCompleteObject(content[0]) ? readJsonLines : readMixedLines,
      column,
    );
  }
  if (!OBJECT_START.test(content[0])) return undefined;
  throw new TraceFileError('this is JSON, but not an LRU Lens trace, a HAR file, an array, or JSON Lines.', {
    line: block.lines.findIndex((line) => line.trim() !== '') + 1,
  });
};
