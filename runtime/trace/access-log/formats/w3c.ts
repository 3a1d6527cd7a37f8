// The W3C Extended Log File Format, which IIS and CloudFront write.
import {
  createLineParser,
  type FormatDetector,
  type RowReader,
  type RowSink,
  withSample,
} from '../layout.js';
import { splitWords, unquote } from './cells.js';

const FIELDS_DIRECTIVE = /^#Fields:\s*/i;
/** In a quoted string, a quote is doubled and a backslash is literal. */
const FIELD = /"[^"]*(?:""[^"]*)*"(?!\S)|\S+/g;

function parseFieldNames(directive: string): string[] {
  return directive.replace(FIELDS_DIRECTIVE, '').split(/\s+/);
}

function splitFields(line: string, fieldCount: number): string[] {
  // CloudFront separates fields with tabs, and may leave spaces in them.
  const tabFields = line.includes('\t') ? line.split('\t') : undefined;
  if (!line.includes('"')) return tabFields?.length === fieldCount ? tabFields : splitWords(line);
  const fields = tabFields?.length === fieldCount ? tabFields : (line.match(FIELD) ?? []);
  // Some servers escape quotes with a backslash, or put a timestamp in brackets.
  return fields.length === fieldCount ? fields.map(unquote) : splitWords(line);
}

function createReader(sink: RowSink, header: string[]): RowReader {
  // A server repeats the directives when it restarts, and the fields may have changed.
  let fieldNames = header;
  let fieldIndexes = [...header.keys()];
  return createLineParser(sink, (line) => {
    if (line[0] === '#') {
      if (!FIELDS_DIRECTIVE.test(line)) return true;
      fieldNames = parseFieldNames(line);
      fieldIndexes = header.map((name) => fieldNames.indexOf(name));
      return true;
    }
    const values = splitFields(line, fieldNames.length);
    if (values.length !== fieldNames.length) return false;
    return sink.row(fieldIndexes.map((index) => (index < 0 || values[index] === '-' ? '' : values[index])));
  });
}

export const detectW3cLog: FormatDetector = (start) => {
  const directive = start.content.find((line) => FIELDS_DIRECTIVE.test(line) || line[0] !== '#') ?? '';
  if (!FIELDS_DIRECTIVE.test(directive) || directive.includes(',')) return undefined;
  const header = parseFieldNames(directive);
  const layout = withSample(start, {
    format: 'a W3C log',
    header,
    width: header.length,
    open: (sink) => createReader(sink, header),
  });
  // Above lines that it does not describe, the directive is only a comment.
  return layout.sample.length > 0 || start.content.every((line) => line[0] === '#') ? layout : undefined;
};
