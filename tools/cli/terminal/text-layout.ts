import { styleText } from 'node:util';
import { escapeControls } from './escape-controls.js';
import { findLineRanges, measureWidth } from './text-width.js';

/** Longer lines of prose are hard to read. */
const MAX_PARAGRAPH_WIDTH = 100;
const MIN_WIDTH = 40;
const MIN_COLUMN_WIDTH = 10;
const GUTTER = '  ';

export type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan';
/** Text in one style. Its control characters are escaped. */
export type Span = string | readonly [text: string, style: Style | undefined];

export interface Column {
  title: string;
  /** The end that truncation keeps. Without it the column is numeric: right-aligned and never truncated. */
  keeps?: 'start' | 'end';
}

export interface Terminal {
  /** Infinity for a file or a pipe, where no line is wrapped or truncated. */
  width: number;
  /** `styleText` reads its color support, along with NO_COLOR and FORCE_COLOR. */
  stream: NodeJS.WriteStream;
}

export function getTerminal(stream: NodeJS.WriteStream): Terminal {
  return { width: stream.isTTY ? Math.max(MIN_WIDTH, stream.columns || 80) : Infinity, stream };
}

const getText = (span: Span): string => escapeControls(typeof span === 'string' ? span : span[0]);
const getStyle = (span: Span): Style | undefined => (typeof span === 'string' ? undefined : span[1]);

export function truncateToWidth(text: string, width: number, keeps: 'start' | 'end'): string {
  if (measureWidth(text) <= width) return text;
  const characters = keeps === 'start' ? [...text.slice(0, width * 4)] : [...text.slice(-width * 4)];
  while (characters.length > 0 && measureWidth(characters.join('')) >= width) {
    characters[keeps === 'start' ? 'pop' : 'shift']();
  }
  return keeps === 'start' ? `${characters.join('')}…` : `…${characters.join('')}`;
}

/** Lays out text for a terminal. No other code writes style sequences. */
export class TextLayout {
  readonly #terminal: Terminal;
  readonly #lines: string[] = [];

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
  }

  get text(): string {
    return `${this.#lines.join('\n').trimEnd()}\n`;
  }

  /** Adds an empty line, unless the last line is empty. */
  addBlankLine(): void {
    if (this.#lines.at(-1) !== '') this.#lines.push('');
  }

  /** Adds a heading such as `── Title ─────────`, as wide as a paragraph. */
  addHeading(...spans: Span[]): void {
    const rest =
      Math.min(this.#terminal.width, MAX_PARAGRAPH_WIDTH) - measureWidth(spans.map(getText).join('')) - 4;
    const end = Number.isFinite(this.#terminal.width) ? '─'.repeat(Math.max(0, rest)) : '──';
    this.addParagraph([...spans, [end && ` ${end}`, 'dim']], ['── ', 'dim']);
  }

  /** Adds wrapped text, with a hanging indent of the label's width. */
  addParagraph(spans: Span[], label: Span = ''): void {
    const { width } = this.#terminal;
    const indent = measureWidth(getText(label));
    const texts = spans.map(getText);
    const text = texts.join('');
    const availableWidth = Math.min(width, MAX_PARAGRAPH_WIDTH) - indent;
    const ranges = Number.isFinite(width) ? findLineRanges(text, availableWidth) : [[0, text.length]];
    for (const [index, [start, end]] of ranges.entries()) {
      let line = '';
      let offset = 0;
      for (const [spanIndex, spanText] of texts.entries()) {
        const visible = spanText.slice(Math.max(0, start - offset), Math.max(0, end - offset));
        line += this.#applyStyle(visible, getStyle(spans[spanIndex]));
        offset += spanText.length;
      }
      this.#lines.push(
        (index === 0 ? this.#applyStyle(getText(label), getStyle(label)) : ' '.repeat(indent)) + line,
      );
    }
  }

  /** Adds a table, without the columns that are empty in every row. */
  addTable(allColumns: Column[], allRows: Span[][], indent = ''): void {
    const isUsed = (_: unknown, index: number): boolean => allRows.some((row) => getText(row[index]) !== '');
    const columns = allColumns.filter(isUsed);
    const head = columns.map(({ title }): Span => [title, 'dim']);
    const rows = [head, ...allRows.map((row) => row.filter(isUsed))];
    const widths = columns.map((_, index) =>
      Math.max(...rows.map((row) => measureWidth(getText(row[index])))),
    );
    const availableWidth = this.#terminal.width - indent.length - GUTTER.length * (columns.length - 1);
    for (let excess = widths.reduce((sum, width) => sum + width) - availableWidth; excess > 0; excess--) {
      const truncatableWidths = widths.map((width, index) => (columns[index].keeps ? width : 0));
      if (Math.max(...truncatableWidths) <= MIN_COLUMN_WIDTH) break;
      widths[truncatableWidths.lastIndexOf(Math.max(...truncatableWidths))]--;
    }
    for (const row of rows) {
      const cells = row.map((span, index) => {
        const { keeps } = columns[index];
        const text = keeps ? truncateToWidth(getText(span), widths[index], keeps) : getText(span);
        const [styled, padding] = [
          this.#applyStyle(text, getStyle(span)),
          ' '.repeat(widths[index] - measureWidth(text)),
        ];
        return keeps ? styled + padding : padding + styled;
      });
      this.#lines.push((indent + cells.join(GUTTER)).trimEnd());
    }
  }

  #applyStyle(text: string, style: Style | undefined): string {
    return style && text ? styleText(style, text, { stream: this.#terminal.stream }) : text;
  }
}
