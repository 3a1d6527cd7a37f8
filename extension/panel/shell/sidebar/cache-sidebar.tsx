import './cache-sidebar.css';
import type { JSX, TargetedKeyboardEvent } from 'preact';
import { useContext, useId, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { getVisibleView } from '../../features/navigation/available-views.js';
import { useHitHistory } from '../../features/summary/sparkline.js';
import { usePanelState } from '../../model/stores/hooks.js';
import { useRowWindow } from '../../ui/components/row-window.js';
import { PaneWidth, SCROLLBAR_WIDTH } from '../../ui/components/text-width.js';
import { getNavigationTarget, VirtualList } from '../../ui/components/virtual-list.js';
import { createNameRenderer } from './cache-names.js';
import { CacheRowContent } from './cache-row.js';
import { findCachePath, flattenTree, type TreeRow } from './cache-tree.js';
import { useCacheTree } from './use-cache-tree.js';

const ROW_HEIGHT = 22;

export function CacheSidebar(): JSX.Element {
  const panel = usePanelState();
  const { cacheId, selectCache } = panel;
  const history = useHitHistory(panel.timeline);
  const tree = useCacheTree();
  const [toggled, setToggled] = useState<ReadonlyMap<string, boolean>>(new Map());
  /** The id of the group with keyboard focus; undefined when the selected cache has it. */
  const [cursor, setCursor] = useState<string>();
  const flatRows = useMemo(() => flattenTree(tree, toggled), [tree, toggled]);
  const rows = useRowWindow({ count: flatRows.length, rowSize: ROW_HEIGHT });
  const id = useId();
  const scrollbarWidth = rows.contentSize > rows.viewSize ? SCROLLBAR_WIDTH : 0;
  const width = (useContext(PaneWidth) ?? Number.POSITIVE_INFINITY) - scrollbarWidth;
  const renderName = createNameRenderer(
    rows
      .getIndexes()
      .map((index) => flatRows[index].node)
      .map(({ label, shortLabel = label }) => shortLabel),
  );

  // If the selected cache is inside a collapsed group, the group's row is selected.
  const selectedIndex = useMemo(
    () => flatRows.findLastIndex(({ node }) => node.caches.some((cache) => cache.id === cacheId)),
    [flatRows, cacheId],
  );
  const selectedKind = flatRows[selectedIndex]?.node.kind;
  const cursorIndex = cursor === undefined ? -1 : flatRows.findIndex(({ node }) => node.id === cursor);
  const activeIndex = cursorIndex < 0 ? selectedIndex : cursorIndex;
  useLayoutEffect(() => {
    if (selectedIndex >= 0) rows.reveal(selectedIndex);
  }, [cacheId, selectedKind === 'package', selectedKind === 'component']);
  // Expands the package and the component of the selected cache, except in the Overview, where the arrow keys pass over every cache.
  const isOverview = getVisibleView(panel) === 'overview';
  useLayoutEffect(() => {
    for (const { id: nodeId, kind } of isOverview ? [] : findCachePath(tree, cacheId))
      if (kind === 'package' || kind === 'component')
        setToggled((previous) => new Map(previous).set(nodeId, true));
  }, [cacheId, isOverview]);

  const toggleRow = ({ node, expanded }: TreeRow): void =>
    setToggled(new Map(toggled).set(node.id, !expanded));

  function activateRow(index: number): void {
    const { node } = flatRows[index];
    setCursor(node.kind === 'cache' ? undefined : node.id);
    if (node.kind === 'cache') selectCache(node.caches[0].id);
    rows.reveal(index);
  }

  function onClick(index: number): void {
    const row = flatRows[index];
    activateRow(index);
    // The Overview does not show a single cache, so switch to Entries.
    if (row.node.kind === 'cache' && panel.view === 'overview') panel.setView('entries');
    if (row.expanded === undefined) return;
    toggleRow(row);
    const { kind, caches } = row.node;
    if (kind === 'group' && !caches.some((cache) => cache.id === cacheId)) selectCache(caches[0].id);
  }

  function onKeyDown(event: TargetedKeyboardEvent<HTMLElement>): void {
    const row = flatRows[activeIndex];
    const target = getNavigationTarget(
      event.key,
      activeIndex,
      flatRows.length,
      Math.floor(rows.viewSize / ROW_HEIGHT),
    );
    if (target !== undefined) activateRow(target);
    else if (row === undefined) return;
    else if (event.key === 'Enter' || event.key === ' ') onClick(activeIndex);
    else if (event.key === (row.expanded ? 'ArrowLeft' : 'ArrowRight') && row.expanded !== undefined) {
      setCursor(row.node.id);
      toggleRow(row);
    } else if (event.key === 'ArrowRight' && row.expanded) activateRow(activeIndex + 1);
    else if (event.key === 'ArrowLeft' && row.level > 1) {
      activateRow(
        flatRows.findLastIndex(({ level }, rowIndex) => rowIndex < activeIndex && level < row.level),
      );
    } else return;
    event.preventDefault();
  }

  function renderRow(index: number, style: { top: string }): JSX.Element {
    const row = flatRows[index];
    const indent = 12 * row.level - 10;
    const attributes = {
      role: 'treeitem' as const,
      'aria-level': row.level,
      'aria-expanded': row.expanded,
      'aria-selected': index === selectedIndex,
      onClick: () => onClick(index),
    };
    return (
      <div
        key={row.node.id}
        id={index === activeIndex ? id : undefined}
        class={index === activeIndex ? 'lru-cache-row active' : 'lru-cache-row'}
        style={{ ...style, paddingLeft: `${indent}px` }}
        {...attributes}
      >
        <CacheRowContent
          row={row}
          panel={panel}
          history={history}
          renderName={renderName}
          width={width - indent}
        />
      </div>
    );
  }

  return (
    <VirtualList
      class="lru-caches"
      role="tree"
      aria-label="Caches"
      aria-activedescendant={activeIndex >= rows.first && activeIndex < rows.end ? id : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
      rows={rows}
      renderRow={renderRow}
    />
  );
}
