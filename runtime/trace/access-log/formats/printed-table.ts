import { createLineParser, type FormatDetector, withSample } from '../layout.js';

const isRule = (line: string): boolean => line.includes('---') && /^[-|+: ]+$/.test(line);
const FOOTER = /^(\(\d+ rows?\)|\d+ rows? in set.*)$/;

/**
 * A table as psql, the MySQL client and Markdown print it: a header, a separator line, and `|` between cells.
 */
export const detectPrintedTable: FormatDetector = (start) => {
  const { content } = start;
  const index = isRule(content[0]) ? 1 : 0;
  if (content.length < index + 2 || !isRule(content[index + 1])) return undefined;
  const isFramed = content[index][0] === '|';
  const width = content[index].split('|').length - (isFramed ? 2 : 0);
  const parseCells = (line: string): string[] => {
    const inner = isFramed ? line.slice(1, -1) : line;
    if (width === 1) return [inner.trim()];
    // A `|` with no adjacent space is part of a cell, unless the table has no padding.
    const cells = inner.split('|');
    return (cells.length === width ? cells : inner.split(/ \|(?: |$)/)).map((cell) => cell.trim());
  };
  const header = parseCells(content[index]);
  // An underlined title above a table in another format.
  if (width === 1 && !isFramed && !start.block.lines.some((line) => line === ` ${content[index + 2]}`)) {
    return undefined;
  }
  return withSample(start, {
    format: 'a printed table',
    header,
    width,
    open: (sink) =>
      createLineParser(sink, (line) => {
        if (line === content[index] || isRule(line) || FOOTER.test(line)) return true;
        const cells = parseCells(line);
        return cells.length === width && sink.row(cells);
      }),
  });
};
