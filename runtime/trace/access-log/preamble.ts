// Lines above the data: comments, a title, or the banner that a package manager prints before a script's output.
import { formatExcerpt } from '../files/file-error.js';
import { formatInteger } from '../files/limits.js';
import type { LineBlock } from '../files/line-reader.js';
import { isSkipped, type Layout, type LogStart } from './layout.js';

const MAX_PREAMBLE_LINES = 20;

/** The space after the marker excludes keys such as `#fff` and `//cdn.example/a`. */
const COMMENT = /^(?:#+|\/\/|[>$]|npm (?:warn|notice)|yarn run) /;

/** Counts the leading comment and banner lines of `texts`. A line that recurs is a key, and so are all or none. */
export function countLeadingComments(texts: string[]): number {
  const index = texts.findIndex((text, index) => !COMMENT.test(text) || texts.lastIndexOf(text) > index);
  return index < 0 || COMMENT.test(texts[index]) ? 0 : index;
}

/** Counts the lines of any kind above the opening bracket of an indented JSON document. */
function countLinesAboveJson(texts: string[]): number {
  const index = texts.slice(0, MAX_PREAMBLE_LINES).findIndex((text) => /^[[{]/.test(text));
  return /^[[{]$/.test(texts[index] ?? '') && /^["{[\d-]/.test(texts[index + 1] ?? '') ? index : 0;
}

/** The warning for `texts`, lines that were not read as data although they might be. */
export function describeSkippedLines(texts: string[]): string | undefined {
  if (texts.length === 0) return undefined;
  const lines = texts.length === 1 ? '1 line' : `${formatInteger(texts.length)} lines`;
  return `Skipped ${lines} above the data as a title, comment or header, starting with ${formatExcerpt(texts[0])}.`;
}

/** Calls `detect` on the log without its preamble. Returns undefined if it has none. */
export function detectAfterPreamble(
  { block, content }: LogStart,
  detect: (start: LogStart) => Layout | undefined,
): Layout | undefined {
  const length = countLinesAboveJson(content) || countLeadingComments(content);
  if (length === 0) return undefined;
  const firstDataIndex = [...block.lines.keys()].filter((index) => !isSkipped(block.lines[index].trim()))[
    length
  ];
  // Blanking the lines preserves the line numbers in error messages.
  const blankPreamble = (next: LineBlock): LineBlock =>
    next.first > firstDataIndex
      ? next
      : {
          ...next,
          lines: next.lines.map((line, index) => (next.first + index > firstDataIndex ? line : '')),
        };
  const layout = detect({ block: blankPreamble(block), content: content.slice(length) });
  if (!layout) return undefined;
  return {
    ...layout,
    warning: describeSkippedLines(content.slice(0, length)),
    open(sink, columns) {
      const reader = layout.open(sink, columns);
      return {
        push: (next) => reader.push(blankPreamble(next)),
        flush: () => reader.flush?.(),
        end: () => reader.end?.(),
      };
    },
  };
}
