// biome-ignore-all lint/a11y/useSemanticElements: the rows of a <table> cannot be placed one by one.
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid keeps the focus, as its rows come and go.
import { Component, type ComponentChildren, type CSSProperties, type HTMLAttributes, type JSX } from 'preact';
import type { Column, ColumnLayout } from './column-widths.js';
import { renderLine, type TextLine } from './preview.js';
import { CHARACTER_WIDTH } from './text-width.js';

export interface TextCell extends TextLine {
  /** In a tree: the indentation before the row's toggle, in pixels. */
  indent?: number;
  /** With `indent`. Undefined where there is nothing to expand. */
  expanded?: boolean;
}

/**
 * A string or a TextCell renders as one text box. Other content is laid out as a flex row, at several times
 * the cost.
 */
export type Cell = TextCell | ComponentChildren;

export interface GridRow {
  /** One for each column. */
  cells: Cell[];
  /** Extra attributes of the row, such as `aria-level` or `data-tone`. */
  attributes?: HTMLAttributes<HTMLDivElement> & Record<`data-${string}`, string | undefined>;
}

interface RowProps extends GridRow {
  columns: Column[];
  layout: ColumnLayout | undefined;
  index: number;
  /** Whether the row is mounted outside the visible range, and therefore absolutely positioned. */
  isOffscreen: boolean;
  /** Set for an offscreen row and for the first visible row. */
  top: string | undefined;
  /** Set only for the selected row. */
  id: string | undefined;
}

export const TOGGLE_WIDTH = 14;
const BADGE_CHARACTER_WIDTH = 5;
/** Matches characters that may be wide, and spaces that would collapse. */
const UNUSUAL_TEXT = /[^ -\u024f–…]|^ | {2}| $/;

function isText(cell: Cell): cell is TextCell {
  return typeof cell === 'object' && cell !== null && 'text' in cell;
}

function isSameCell(a: Cell, b: Cell): boolean {
  if (!isText(a) || !isText(b)) return a === b;
  return (
    a.text === b.text &&
    a.subtle === b.subtle &&
    a.badge === b.badge &&
    a.bar === b.bar &&
    a.title === b.title &&
    a.fullText === b.fullText &&
    a.indent === b.indent &&
    a.expanded === b.expanded &&
    a.tokens?.length === b.tokens?.length
  );
}

function isSameRecord(a: object = {}, b: object = {}): boolean {
  const entries = Object.entries(a);
  return (
    entries.length === Object.keys(b).length &&
    entries.every(([name, value]) => Reflect.get(b, name) === value)
  );
}

/** A row has no listeners, so it skips rendering if its content and position are unchanged. */
export class Row extends Component<RowProps> {
  override shouldComponentUpdate(next: RowProps): boolean {
    const { index, isOffscreen, top, id, layout, cells, attributes } = this.props;
    const isSamePosition = index === next.index && isOffscreen === next.isOffscreen && top === next.top;
    return !(
      isSamePosition &&
      id === next.id &&
      layout === next.layout &&
      cells.length === next.cells.length &&
      cells.every((cell, columnIndex) => isSameCell(cell, next.cells[columnIndex])) &&
      isSameRecord(attributes, next.attributes)
    );
  }

  render({ columns, layout, cells, attributes, index, isOffscreen, top, id }: RowProps): JSX.Element {
    return (
      <div
        {...attributes}
        id={id}
        class={index % 2 ? 'lru-grid-row odd' : 'lru-grid-row'}
        style={isOffscreen ? { position: 'absolute', top } : { marginTop: top }}
        role="row"
        aria-rowindex={index + 2}
        aria-selected={id !== undefined}
      >
        {columns.map((column, columnIndex) =>
          renderCell(
            cells[columnIndex] ?? '',
            column,
            layout?.widths[columnIndex],
            layout?.styles[columnIndex],
          ),
        )}
      </div>
    );
  }
}

function renderCell(
  cell: Cell,
  { id, numeric }: Column,
  width = 0,
  layoutStyle?: CSSProperties,
): JSX.Element {
  const line: TextCell | undefined =
    typeof cell === 'string' ? { text: cell } : isText(cell) ? cell : undefined;
  if (line === undefined) {
    return (
      <div key={id} role="gridcell" class={numeric ? 'rich numeric' : 'rich'} style={layoutStyle}>
        {cell}
      </div>
    );
  }
  const { text, badge, bar, indent, fullText } = line;
  const [className, children] = renderLine(line);
  // Each clip is a node in the compositor's trees, so only text that may not fit gets one.
  const availableWidth = indent === undefined ? width : width - indent - TOGGLE_WIDTH;
  const mayOverflow =
    text.length * (badge ? BADGE_CHARACTER_WIDTH : CHARACTER_WIDTH) > availableWidth ||
    UNUSUAL_TEXT.test(text);
  return (
    <div
      key={id}
      role="gridcell"
      class={`${className}${numeric ? ' numeric' : ''}${mayOverflow ? ' clipped' : ''}${bar ? ' barred' : ''}`}
      style={getCellStyle(line, layoutStyle)}
      title={line.title ?? fullText ?? (mayOverflow ? text : undefined)}
    >
      {indent !== undefined && renderToggle(line.expanded)}
      {badge ? (
        <span class="lru-badge" data-tone={badge}>
          {text}
        </span>
      ) : (
        children
      )}
    </div>
  );
}

function getCellStyle(
  { bar, indent }: TextCell,
  layoutStyle: CSSProperties | undefined,
): CSSProperties | undefined {
  if (bar) return { ...layoutStyle, backgroundSize: `${bar}% 12px` };
  return indent === undefined ? layoutStyle : { ...layoutStyle, textIndent: `${indent}px` };
}

/** The grid handles its clicks by event delegation. */
export function renderToggle(expanded: boolean | undefined): JSX.Element {
  const label = expanded === undefined ? undefined : expanded ? 'Collapse' : 'Expand';
  return <span class="lru-grid-toggle" {...(label && { role: 'button', 'aria-label': label })} />;
}
