// biome-ignore-all lint/a11y/useSemanticElements: the rows of a <table> cannot be placed one by one.
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid keeps the focus, as its rows come and go.
import './data-grid.css';
import type { ComponentChildren, JSX, TargetedKeyboardEvent } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { isCopyKey } from './clipboard.js';
import { type Column, useColumnWidths } from './column-widths.js';
import { getRoot } from './focus.js';
import { type GridRow, Row } from './grid-row.js';
import { Icon } from './icon.js';
import type { Anchor } from './popover.js';
import type { RowWindow } from './row-window.js';
import { getNavigationTarget, VirtualList } from './virtual-list.js';

export type { Column, GridRow };

export const ROW_HEIGHT = 20;

interface DataGridProps {
  /** The accessible name, and the preference key of the column widths. */
  label: string;
  role?: 'grid' | 'treegrid';
  columns: Column[];
  /** From `useRowWindow({ count, rowSize: ROW_HEIGHT })`. */
  rows: RowWindow;
  count: number;
  /** @param widths The content width of each column, in pixels. */
  getRow(index: number, widths: number[]): GridRow;
  /** -1 for none. */
  selectedIndex: number;
  keepIndex?: number;
  sort?: { column: string; descending: boolean };
  onSort?(column: string): void;
  onSelect(index: number): void;
  /** A double click, or Enter. */
  onActivate?(index: number): void;
  onMenu?(index: number, anchor: Anchor): void;
  /** A click on the toggle of a tree's row. */
  onToggle?(index: number): void;
  /** Ctrl+C, with no text selected. */
  onCopy?(index: number): void;
  /** Runs before the grid's own key handling. Returns true if it handled the event. */
  onKeyDown?(event: KeyboardEvent): boolean;
  /** Drawn over the rows, such as a note that there are none. */
  children?: ComponentChildren;
}

export function DataGrid(props: DataGridProps): JSX.Element {
  const { columns, rows, count, selectedIndex } = props;
  const id = useId();
  const widths = useColumnWidths(props.label, columns);

  // A pane that opens on selection shrinks the grid, so the selected row is scrolled back into view.
  const isSelectionInView = selectedIndex >= rows.first && selectedIndex < rows.end;
  const wasSelectionInView = useRef(false);
  useLayoutEffect(() => {
    if (wasSelectionInView.current && selectedIndex >= 0) rows.reveal(selectedIndex);
  }, [rows.viewSize]);
  useLayoutEffect(() => {
    wasSelectionInView.current = isSelectionInView;
  });

  // The scroll container is the tab stop. It forwards the focus to the grid, which has
  // `aria-activedescendant`.
  const isLeaving = useRef(false);
  function releaseFocus(): void {
    isLeaving.current = true;
    rows.scroller.current?.focus({ preventScroll: true });
    isLeaving.current = false;
  }

  function onKeyDown(event: TargetedKeyboardEvent<HTMLDivElement>): void {
    if (event.target !== event.currentTarget) return;
    if (event.key === 'Tab') releaseFocus();
    if (!props.onKeyDown?.(event)) {
      const target = getNavigationTarget(
        event.key,
        selectedIndex,
        count,
        Math.floor(rows.viewSize / ROW_HEIGHT),
      );
      if (target !== undefined) {
        props.onSelect(target);
        rows.reveal(target);
      } else if (event.key === 'Enter' && selectedIndex >= 0) props.onActivate?.(selectedIndex);
      else if (isCopyKey(event) && props.onCopy && selectedIndex >= 0) props.onCopy(selectedIndex);
      else return;
    }
    event.preventDefault();
    event.stopPropagation();
  }

  function onContextMenu(event: MouseEvent): void {
    const open = (index: number, anchor: Anchor): void => {
      if (!props.onMenu || index < 0) return;
      event.preventDefault();
      props.onMenu(index, anchor);
    };
    // The menu key fires on the grid, and not on a row.
    const grid = event.currentTarget as Element;
    if (event.target === grid) open(selectedIndex, getRoot(grid).getElementById(id) ?? grid);
    else dispatchRowEvent(event, (index) => open(index, { x: event.clientX, y: event.clientY }));
  }

  function renderRow(index: number, { top }: { top: string }, key: number): JSX.Element {
    const { layout } = widths;
    const row = props.getRow(index, layout?.widths ?? columns.map(() => Number.POSITIVE_INFINITY));
    // Visible rows are laid out after the first one, so a scroll jump restyles only that row.
    const isOffscreen = index < rows.first || index >= rows.end;
    const placement = { index, isOffscreen, top: isOffscreen || index === rows.first ? top : undefined };
    const selectedId = index === selectedIndex ? id : undefined;
    return <Row key={key} columns={columns} layout={layout} id={selectedId} {...placement} {...row} />;
  }

  /** A header clips its content, so each side of an edge has a handle of its own. */
  function renderResizeHandle(column: number, side: 'start' | 'end'): JSX.Element {
    return (
      // biome-ignore lint/a11y/noStaticElementInteractions: it only answers a pointer, as a column's edge does.
      <span
        class={side === 'start' ? 'lru-column-handle' : 'lru-column-handle-end'}
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onDblClick={widths.reset}
        onPointerMove={(event) => widths.onDrag(event, column)}
      />
    );
  }

  const grid = {
    role: props.role ?? 'grid',
    tabIndex: -1,
    'aria-label': props.label,
    'aria-rowcount': count + 1,
    'aria-activedescendant': isSelectionInView ? id : undefined,
    onKeyDown,
    onContextMenu,
    onMouseDown: (event: MouseEvent) => {
      // Toggling a row neither selects it nor moves the focus from the grid.
      if (isOnToggle(event)) event.preventDefault();
      else dispatchRowEvent(event, props.onSelect);
    },
    onClick: (event: MouseEvent) => isOnToggle(event) && dispatchRowEvent(event, props.onToggle),
    onDblClick: (event: MouseEvent) => isOnToggle(event) || dispatchRowEvent(event, props.onActivate),
  };
  return (
    <div class="lru-grid-frame lru-fill">
      <div class="lru-grid lru-fill" {...grid}>
        <div
          ref={widths.header}
          class="lru-grid-header"
          style={{ gridTemplateColumns: widths.template }}
          role="row"
          aria-rowindex={1}
        >
          {columns.map((column, columnIndex) => (
            <HeaderCell key={column.id} column={column} sort={props.sort} onSort={props.onSort}>
              {columnIndex > 0 && renderResizeHandle(columnIndex, 'start')}
              {columnIndex < columns.length - 1 && renderResizeHandle(columnIndex + 1, 'end')}
            </HeaderCell>
          ))}
        </div>
        <VirtualList
          role="rowgroup"
          tabIndex={0}
          onFocus={(event) => isLeaving.current || event.currentTarget.parentElement?.focus()}
          rows={rows}
          keepIndex={props.keepIndex}
          renderRow={renderRow}
        />
      </div>
      {widths.layout?.styles.slice(1).map(({ marginLeft }) => (
        <div
          class="lru-grid-divider"
          style={{ marginLeft, height: `${Math.min(count * ROW_HEIGHT, rows.viewSize)}px` }}
        />
      ))}
      {props.children && <div class="lru-grid-overlay">{props.children}</div>}
    </div>
  );
}

function isOnToggle({ target }: Event): boolean {
  return (target as Element).matches('.lru-grid-toggle[role]');
}

/** Calls `handler` with the index of the event's row, unless the target is a text field. */
function dispatchRowEvent({ target }: Event, handler: ((index: number) => void) | undefined): void {
  const row = (target as Element).closest('.lru-grid-row');
  if (row && !(target as Element).matches('input, textarea'))
    handler?.(Number(row.getAttribute('aria-rowindex')) - 2);
}

function HeaderCell({
  column,
  sort,
  onSort,
  children,
}: { column: Column } & Pick<DataGridProps, 'sort' | 'onSort' | 'children'>): JSX.Element {
  const sorted = sort?.column === column.id;
  const title = <span class="lru-ellipsis">{column.title}</span>;
  return (
    <div
      role="columnheader"
      title={column.tooltip}
      aria-sort={sorted ? (sort.descending ? 'descending' : 'ascending') : undefined}
    >
      {onSort ? (
        <button type="button" onClick={() => onSort(column.id)}>
          {title}
          {sorted && <Icon name={sort.descending ? 'arrow-down' : 'arrow-up'} size={14} />}
        </button>
      ) : (
        title
      )}
      {children}
    </div>
  );
}
