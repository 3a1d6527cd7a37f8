import { TraceFileError } from '../files/file-error.js';
import { createLineLengthError, type LineBlock } from '../files/line-reader.js';
import { findTraceHeader, TRACE_FORMAT_FIELD } from '../files/trace-format.js';
import { isKnownName, matchesColumn } from './column-names.js';
import { createKeyListLayout, detectDelimitedTable } from './formats/delimited.js';
import { withEventColumns } from './formats/events-csv.js';
import { detectJson } from './formats/json.js';
import { detectLoggerOutput, detectSavedConsole, detectTimedMessages } from './formats/messages.js';
import { detectPrintedTable } from './formats/printed-table.js';
import { detectRedisMonitor } from './formats/redis-monitor.js';
import { withPathAndQuery, withRequestLine } from './formats/request-columns.js';
import { detectBlockRanges, detectSpacedTable } from './formats/spaced-table.js';
import { detectW3cLog } from './formats/w3c.js';
import { detectWebServerLog } from './formats/web-server.js';
import { getColumnNames, inferKeyColumn } from './key-column.js';
import {
  type AccessLogOptions,
  type FormatDetector,
  isSkipped,
  type Layout,
  type LogStart,
} from './layout.js';
import { detectAfterPreamble } from './preamble.js';

/** These match lines by a pattern. They precede the tables because their lines may contain commas too. */
const PATTERN_FORMATS: FormatDetector[] = [
  detectJson,
  detectW3cLog,
  detectRedisMonitor,
  detectWebServerLog,
  detectSavedConsole,
  detectLoggerOutput,
];
const TABLE_FORMATS: FormatDetector[] = [
  detectPrintedTable,
  detectDelimitedTable,
  detectBlockRanges,
  detectSpacedTable,
  detectTimedMessages,
];

/**
 * Detects a log's format from its first lines. Throws for documents that would be misread as a list of keys.
 */
export function detectLayout(block: LineBlock, options: AccessLogOptions): Layout {
  const content = block.lines.map((line) => line.trim()).filter((line) => !isSkipped(line));
  const start = { block, content };
  const first = content[0] ?? '';
  const createError = (cause: string): TraceFileError =>
    new TraceFileError(cause, { line: block.lines.findIndex((line) => line.trim() === first) + 1 });
  const mayBeDocument = !startsWithAsterisk(block);
  const traceLine = findTraceHeader(block.lines) + 1;
  if (traceLine > 0 && (!options.wholeLine || block.lines[traceLine - 1].trim() === first)) {
    throw new TraceFileError('this is an LRU Lens trace, not a log. Read it with parseTrace.', {
      line: traceLine,
    });
  }
  if (mayBeDocument && !options.wholeLine) {
    const alteredLine = block.lines.findIndex((line) => TRACE_FORMAT_FIELD.test(line)) + 1;
    if (alteredLine > 0) {
      const cause =
        'this LRU Lens trace was reformatted. It must have one JSON value per line, with no prefix.';
      throw new TraceFileError(cause, { line: alteredLine });
    }
    const expected = 'A log has one key per line, or is a table, a server log or JSON.';
    if (first.startsWith('```')) throw createError(`this is a Markdown code fence. ${expected}`);
    if (/^<(!doctype|\?xml|html|svg)\b/i.test(first)) throw createError(`this is HTML or XML. ${expected}`);
  }
  const found = options.wholeLine || content.length === 0 ? undefined : findFormat(start, options);
  if (!found && block.isPartial) throw createLineLengthError(block.lines.length);
  return found ?? createKeyListLayout(start, options);
}

/** No JSON, markup or trace starts with a `*` line, so all lines after one are keys. */
function startsWithAsterisk({ lines }: LineBlock): boolean {
  return lines.find((line) => line.trim() !== '')?.trim() === '*';
}

function hasKey(layout: Layout, { column }: AccessLogOptions): boolean {
  if (column === undefined) return inferKeyColumn(layout) !== undefined;
  if (typeof column === 'number') return column < layout.width;
  return getColumnNames(layout).some((name) => matchesColumn(name, column));
}

/** Recognizes the fields of known schemas in a generic table or in JSON. */
function withDerivedColumns(layout: Layout): Layout {
  if (!layout.header || layout.operations || layout.keyColumn !== undefined) return layout;
  return withEventColumns(layout) ?? withRequestLine(layout) ?? withPathAndQuery(layout) ?? layout;
}

function findFormat(start: LogStart, options: AccessLogOptions): Layout | undefined {
  for (const format of getCandidateFormats(start, options)) {
    if (start.block.isPartial && format !== detectJson) break;
    const detected = format(start, options) ?? detectAfterPreamble(start, (body) => format(body, options));
    if (!detected) continue;
    const layout = withDerivedColumns(detected);
    // The rows of a table may match another format by coincidence.
    const isAmbiguous = format !== detectJson && format !== detectDelimitedTable && !hasKey(layout, options);
    const table =
      isAmbiguous && (detectDelimitedTable(start, options) ?? createKeyListLayout(start, options));
    const isTable = table && (table.header || options.column !== undefined) && hasKey(table, options);
    return isTable ? withDerivedColumns(table) : layout;
  }
  return undefined;
}

function getCandidateFormats(
  { block, content: [first] }: LogStart,
  { column, delimiter }: AccessLogOptions,
): FormatDetector[] {
  if (delimiter !== undefined) return [delimiter === ' ' ? detectSpacedTable : detectDelimitedTable];
  // Below a single-column header, every line is a key.
  if (isKnownName(first) || matchesColumn(first, column)) return [detectPrintedTable, detectDelimitedTable];
  const formats = [...PATTERN_FORMATS, ...TABLE_FORMATS];
  return startsWithAsterisk(block) ? formats.filter((format) => format !== detectJson) : formats;
}
