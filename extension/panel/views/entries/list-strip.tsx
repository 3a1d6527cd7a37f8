import type { JSX, TargetedKeyboardEvent } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { formatDefect } from '../../../../runtime/analysis/list/index.js';
import {
  type CacheDescriptor,
  Code,
  getKeyIdentity,
  type KeyId,
} from '../../../../runtime/protocol/index.js';
import type { EventLog } from '../../../../runtime/replay/index.js';
import { copyKey } from '../../features/copying/copy-actions.js';
import { activateEntry, handleEntryKey } from '../../features/editing/entry-actions.js';
import { findChanges, getChangeLabel, getChangeTone } from '../../features/time-travel/changes.js';
import { usePanelState, usePanelStore } from '../../model/stores/hooks.js';
import { isCopyKey } from '../../ui/components/clipboard.js';
import { useElementSize } from '../../ui/components/element-size.js';
import { useRowWindow } from '../../ui/components/row-window.js';
import { getNavigationTarget } from '../../ui/components/virtual-list.js';
import { createViewKeyNames } from '../../ui/format/key-names.js';
import { formatCompact, formatCount } from '../../ui/format/quantities.js';
import { useEntryMenu } from './entry-menu.js';
import { ListAnimator, type RenderedNode } from './list-animator.js';
import { routeLinks } from './list-link-layout.js';
import { LANE_HEIGHT, renderAdjacentLinks, WrongLinks } from './list-links.js';
import { findSelectableIndex, getListModel, type NodeModel } from './list-model.js';
import { computeNodeWidth, renderNodeContent, renderUnindexedContent } from './list-node.js';
import { NodeElements } from './node-elements.js';
import { getVisibleEntriesReader } from './visible-entries.js';

const LINK_WIDTH = 22;
const SCROLLBAR_HEIGHT = 8;
const MEASURED_NODES = 12;
/**
 * Label truncation compares this many nodes, including off-screen ones, so that labels are stable as nodes
 * move.
 */
const COMPARED_NODES = 40;

/** Only the latest events of a frame are animated. */
const ANIMATED_EVENTS = 64;
const ROW_KEY_BY_ARROW: Record<string, string> = { ArrowLeft: 'ArrowUp', ArrowRight: 'ArrowDown' };

const MAX_LINK_KEY_LENGTH = 14;
const STATUS_CAPTIONS = { linked: undefined, unindexed: 'not in index', unlinked: 'not in list' };

/** Returns the identity of the key that the event at `index` used without promoting it, if it is such an event. */
function findUnpromotedKey(log: EventLog, cache: CacheDescriptor, index: number): KeyId | undefined {
  if (!cache.methods || index < log.start || log.getCacheId(index) !== cache.id) return undefined;
  const code = log.getCode(index);
  const isUnpromoted = code & Code.IN_PLACE && (code & Code.ORIGIN_BITS) !== Code.FROM_PANEL;
  return isUnpromoted ? getKeyIdentity(log.getKey(index) ?? '') : undefined;
}

/** Renders the cache as a linked list, from the newest entry to the next to be evicted. */
export function ListStrip({ cache }: { cache: CacheDescriptor }): JSX.Element {
  const store = usePanelStore();
  const { timeline, position, selectedKey, selectKey } = usePanelState();
  const { order, marks, backwards } = getVisibleEntriesReader(store)();
  const model = getListModel(order);
  const { nodeCount, listLength, broken, getNode } = model;
  const { maxSize } = order.state;
  const [container, { width }] = useElementSize();
  const [menu, openMenu] = useEntryMenu();
  const last = nodeCount > 0 ? getNode(nodeCount - 1) : undefined;

  // The node width never decreases, so that the list does not jitter as keys change.
  const maxNodeWidth = useRef(0);
  const sample = Array.from({ length: Math.min(nodeCount, MEASURED_NODES) }, (_, index) => getNode(index));
  for (const { entry } of last ? [...sample, last] : [])
    if (entry) maxNodeWidth.current = Math.max(maxNodeWidth.current, computeNodeWidth(cache, entry));
  const nodeWidth = Math.max(width < 480 ? 64 : 80, Math.min(maxNodeWidth.current, width < 480 ? 96 : 184));
  const pitch = nodeWidth + LINK_WIDTH;
  const visibleCapacity = Math.floor((width - 8 + LINK_WIDTH) / pitch);
  const overflows = width > 0 && nodeCount > visibleCapacity;
  // With a maxWeight, the remaining capacity in entries is unknown.
  const hasKnownCapacity = Number.isFinite(maxSize) && cache.maxWeight === undefined;
  const showsFreeSlots = !overflows && !broken && hasKnownCapacity && order.state.status === 'known';
  const slotCount = showsFreeSlots ? Math.max(nodeCount, Math.min(maxSize, visibleCapacity)) : nodeCount;
  const unpromotedKey = findUnpromotedKey(timeline.log, cache, (position ?? 0) - 1);
  const faultIndex = broken?.defects.find(({ index }) => index >= 0)?.index ?? model.findIndex(unpromotedKey);
  const rows = useRowWindow({
    count: nodeCount,
    rowSize: pitch,
    horizontal: true,
    show: { index: faultIndex, when: [broken !== undefined, !broken && unpromotedKey] },
  });
  const visibleNodes = rows.getIndexes().map(getNode);
  const selectedIndex = model.findIndex(selectedKey);
  const trailingCount = nodeCount - Math.floor((rows.listOffset + rows.viewSize + LINK_WIDTH) / pitch) - 1;
  const isEndInView = rows.listOffset + rows.viewSize >= nodeCount * pitch - LINK_WIDTH;
  const evicts = Number.isFinite(maxSize) || cache.maxWeight !== undefined;
  const endLabel = evicts && !broken ? 'next out' : 'oldest';

  const names = createViewKeyNames(timeline, cache.id, () => {
    const nearby = Array.from({ length: Math.min(nodeCount - rows.first, COMPARED_NODES) }, (_, offset) =>
      getNode(rows.first + offset),
    );
    return (last ? [...nearby, last] : nearby).map(({ key }) => [cache, key]);
  });
  const formatKey = (key: KeyId): string =>
    names.truncateLabel(names.getFullLabel(cache, key), MAX_LINK_KEY_LENGTH);
  const viewLeft = rows.getRowOffset(rows.listOffset / pitch);
  const geometry = {
    nodeWidth,
    left: viewLeft,
    right: viewLeft + rows.viewSize - 8,
    getNodeX: (index: number) => rows.getRowOffset(index),
  };
  const routes = broken ? routeLinks(broken, cache, geometry, formatKey) : [];
  // The lane count never decreases while the list is broken, so that scrolling does not move the table.
  const laneCount = useRef(0);
  laneCount.current = broken ? Math.max(laneCount.current, ...routes.map(({ lane }) => lane + 1)) : 0;
  const [elements] = useState(() => new NodeElements());
  const elementIds = elements.assignIds(visibleNodes.map(({ id }) => id));

  const [animator] = useState(() => new ListAnimator());
  const currentPosition = position ?? timeline.getLastChangePosition(cache.id);
  const renderedPosition = useRef(currentPosition);
  useLayoutEffect(() => {
    const track = rows.scroller.current?.firstElementChild as Element;
    const items = track.querySelectorAll<HTMLElement>('[role="listitem"]');
    const nodes = new Map<KeyId, RenderedNode>();
    for (const [offset, { id }] of visibleNodes.entries()) {
      nodes.set(id, { element: items[offset], index: rows.first + offset });
    }
    const from = Math.min(
      Math.max(renderedPosition.current, currentPosition - ANIMATED_EVENTS),
      currentPosition + ANIMATED_EVENTS,
    );
    renderedPosition.current = currentPosition;
    const edge = Math.min(nodeCount, (rows.listOffset + rows.viewSize) / pitch);
    const element = container.current?.querySelector<HTMLElement>('.lru-recency-end .lru-node:not(.leaving)');
    const end = last && element ? { key: last.id, element } : undefined;
    const changes = findChanges(timeline.log, cache.id, from, currentPosition);
    const isDelayed = position === undefined && store.pacer.isThrottled;
    animator.animateFrame({ nodes, end, changes, pitch, edge, isDelayed }, track);
  });
  useLayoutEffect(() => {
    if (selectedIndex >= 0) rows.reveal(selectedIndex, true);
  }, [selectedKey]);

  function onKeyDown(event: TargetedKeyboardEvent<HTMLElement>): void {
    const latestModel = getListModel(getVisibleEntriesReader(store)().order);
    const currentIndex = latestModel.findIndex(selectedKey);
    const selected = currentIndex < 0 ? undefined : latestModel.getNode(currentIndex).entry;
    const target = getNavigationTarget(
      ROW_KEY_BY_ARROW[event.key] ?? event.key,
      currentIndex,
      latestModel.nodeCount,
      visibleCapacity,
    );
    if (!handleEntryKey(store, event, selected)) {
      if (target !== undefined) {
        const step = target < currentIndex ? -1 : 1;
        const index =
          findSelectableIndex(latestModel, target, step) ??
          findSelectableIndex(latestModel, target, step === 1 ? -1 : 1);
        if (index !== undefined) selectKey(latestModel.getNode(index).key);
        rows.reveal(index ?? target);
      } else if (event.key === 'Enter' && selected) activateEntry(store, selected);
      else if (isCopyKey(event) && selected) void copyKey(store, { cache, ...selected });
      else return;
    }
    event.preventDefault();
    event.stopPropagation();
  }

  function renderCaption({ status }: NodeModel, index: number): JSX.Element {
    // Beside a broken list's text, which names nodes by key, a position would read as a key.
    const positionText =
      index === 0 ? 'newest' : index === listLength - 1 ? endLabel : broken ? '' : formatCount(index + 1);
    return (
      <span class="lru-node-caption" data-status={status}>
        {STATUS_CAPTIONS[status] ?? positionText}
      </span>
    );
  }

  const renderContent = ({ key, entry }: NodeModel): JSX.Element =>
    entry
      ? renderNodeContent(cache, entry, names, nodeWidth)
      : renderUnindexedContent(cache, key, names, nodeWidth);

  function renderNode(node: NodeModel, offset: number): JSX.Element {
    const { id, key, entry, status } = node;
    const index = rows.first + offset;
    const isUnpromoted = id === unpromotedKey && index > 0;
    const change = marks.get(id);
    const badge = isUnpromoted ? 'not promoted' : change && getChangeLabel(change, backwards);
    const defects = broken?.defects.filter((located) => located.index === index) ?? [];
    const description =
      defects.map((located) => formatDefect(located, cache, formatKey)).join(' ') || undefined;
    const attributes = {
      role: 'listitem' as const,
      'aria-posinset': index + 1,
      'aria-setsize': nodeCount,
      'aria-description': description,
      'aria-current': index === selectedIndex || undefined,
      onMouseDown: () => selectKey(key),
      onDblClick: () => entry && activateEntry(store, entry),
      onContextMenu: (event: MouseEvent) => {
        event.preventDefault();
        if (entry) openMenu(entry, { x: event.clientX, y: event.clientY });
      },
    };
    return (
      <div
        key={elementIds[offset]}
        class="lru-node"
        style={{ left: `${rows.getRowOffset(index)}px` }}
        data-tone={isUnpromoted ? 'miss' : change && getChangeTone(change)}
        data-status={status}
        data-defective={description && true}
        {...attributes}
      >
        {renderContent(node)}
        {badge && <span class="lru-badge">{badge}</span>}
      </div>
    );
  }

  const listAttributes = {
    role: 'list' as const,
    tabIndex: 0,
    'aria-label': 'Recency order',
    onKeyDown,
    // Most mice have no horizontal wheel, so vertical scrolling is mapped to it.
    onWheel: (event: WheelEvent) => rows.scroller.current?.scrollBy(event.deltaX === 0 ? event.deltaY : 0, 0),
  };
  return (
    <div
      ref={container}
      class="lru-recency"
      style={{
        '--node-width': `${nodeWidth}px`,
        '--lanes-height': `${laneCount.current && laneCount.current * LANE_HEIGHT + SCROLLBAR_HEIGHT}px`,
      }}
    >
      {rows.listOffset > pitch && (
        <button
          type="button"
          class="lru-recency-more"
          title="Go to the newest entry"
          onClick={() => rows.reveal(0)}
        >
          ‹ {formatCompact(Math.floor(rows.listOffset / pitch))} newer
        </button>
      )}
      <div
        ref={rows.scroller}
        class={overflows ? 'lru-recency-scroller overflows' : 'lru-recency-scroller'}
        {...listAttributes}
      >
        <div class="lru-recency-track" style={{ width: overflows ? `${rows.contentSize}px` : '100%' }}>
          <div class="lru-recency-slots" aria-hidden="true">
            {visibleNodes.map((node, offset) => (
              <div
                key={offset}
                class="lru-node-slot"
                style={{ left: `${rows.getRowOffset(rows.first + offset)}px` }}
              >
                {renderCaption(node, rows.first + offset)}
                {rows.first + offset < listLength - 1 &&
                  renderAdjacentLinks(cache, broken, rows.first + offset)}
              </div>
            ))}
            {Array.from({ length: slotCount - nodeCount }, (_, offset) => (
              <div
                key={`free ${offset}`}
                class="lru-node free"
                style={{ left: `${(nodeCount + offset) * pitch}px` }}
              >
                {nodeCount + offset === slotCount - 1 && maxSize > slotCount
                  ? `+${formatCompact(maxSize - slotCount + 1)} free`
                  : 'free'}
              </div>
            ))}
          </div>
          <div role="none">{visibleNodes.map(renderNode)}</div>
          {routes.length > 0 && <WrongLinks routes={routes} />}
        </div>
      </div>
      {overflows && last && (
        <button
          type="button"
          class={isEndInView ? 'lru-recency-end reached' : 'lru-recency-end'}
          title={`Go to the ${last.status === 'linked' ? endLabel : 'last'} entry`}
          onClick={() => {
            selectKey(last.key);
            rows.reveal(nodeCount - 1);
          }}
        >
          <span class="lru-recency-gap">{trailingCount > 0 && `${formatCompact(trailingCount)} more`}</span>
          <span class="lru-node-slot">
            {renderCaption(last, nodeCount - 1)}
            <span key={last.id} class="lru-node" data-status={last.status}>
              {renderContent(last)}
            </span>
          </span>
        </button>
      )}
      {menu}
    </div>
  );
}
