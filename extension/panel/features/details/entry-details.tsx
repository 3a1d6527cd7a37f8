import './details.css';
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import {
  type CacheDescriptor,
  Code,
  getKeyIdentity,
  type KeyId,
  type SnapshotEntry,
} from '../../../../runtime/protocol/index.js';
import { getVisibleState } from '../../model/stores/derived-state.js';
import {
  usePanel,
  usePanelState,
  usePanelStore,
  useSelectedCache,
  useStore,
} from '../../model/stores/hooks.js';
import type { PanelState } from '../../model/stores/panel-state.js';
import { Menu } from '../../ui/components/popover.js';
import { PreviewText } from '../../ui/components/preview.js';
import { Toolbar, ToolbarButton, ToolbarSpacer } from '../../ui/components/toolbar.js';
import { createBreakpointMenuItems, getBreakpointStore } from '../breakpoints/breakpoint-store.js';
import { useCopyMenu } from '../copying/copy-menu.js';
import { ActionButton } from '../editing/action-button.js';
import { getDisabledReason, hasFunction } from '../editing/editing-store.js';
import { EntryHistory } from '../history/entry-history.js';
import { EntryMemory } from '../memory/memory-stats.js';
import { KeyHeading } from './key-heading.js';
import { RecomputeResult } from './recompute-result.js';
import { recomputeEntry } from './recompute-store.js';
import { ValueTree } from './value-tree.js';
import { ROOT_ID } from './value-tree-model.js';

const BADGES: [mask: number, bits: number, text: string, tone: string, title: string][] = [
  [Code.ORIGIN_BITS, Code.FROM_PANEL, 'edited', 'edited', 'This value came from the panel'],
  [Code.ORIGIN_BITS, Code.FROM_STORE, 'from store', 'neutral', 'This value was loaded from the store'],
  [Code.PINNED, Code.PINNED, 'pinned', 'neutral', 'An initial entry: it is never evicted'],
  [Code.PENDING, Code.PENDING, 'pending', 'miss', 'Its promise has not settled'],
  [Code.RESOLVED, Code.RESOLVED, 'promise', 'neutral', 'Callers get a promise of this value'],
];

function findVisibleEntry(state: PanelState, cacheId: number, key: KeyId): SnapshotEntry | undefined {
  const { timeline, position } = state;
  const cacheState = getVisibleState(state);
  const slot = position === undefined ? timeline.findLatestSlot(cacheId, key) : cacheState?.findSlot(key);
  return slot ? cacheState?.getEntry(slot) : undefined;
}

/** The selected entry's key and actions, then the reason for its miss, its value and its history. */
export function EntryDetails(): JSX.Element | null {
  const cache = useSelectedCache();
  const key = usePanel((state) => state.selectedKey);
  if (cache === undefined || key === undefined) return null;
  return <Details key={JSON.stringify([cache.id, getKeyIdentity(key)])} cache={cache} entryKey={key} />;
}

function Details({ cache, entryKey }: { cache: CacheDescriptor; entryKey: KeyId }): JSX.Element {
  const state = usePanelState();
  const [editingId, setEditingId] = useState<string>();
  const entry = findVisibleEntry(state, cache.id, entryKey);
  const lastEntry = useRef(entry);
  lastEntry.current = entry ?? lastEntry.current;
  // An open editor stays mounted after its entry is removed, and reports the removal on save.
  const liveEntry = editingId !== undefined ? lastEntry.current : state.readOnly ? undefined : entry;
  const badges = BADGES.filter(([mask, bits]) => entry !== undefined && (entry.flags & mask) === bits);
  const absentText =
    state.cacheCounts?.status === 'unknown' ? 'Not known' : cache.react ? 'Not mounted' : 'Not in the cache';

  return (
    <section class="lru-details" aria-label="Entry details">
      <header class="lru-details-header">
        <KeyHeading cache={cache} entryKey={entryKey} />
        <ToolbarSpacer />
        <ToolbarButton icon="close" label="Close details" onClick={() => state.selectKey(undefined)} />
      </header>
      <EntryToolbar cache={cache} entryKey={entryKey} entry={entry} onEdit={() => setEditingId(ROOT_ID)} />
      <RecomputeResult cacheId={cache.id} entryKey={entryKey} />
      <EntryHistory>
        <div class="lru-section-title lru-value-title">
          <h3>Value</h3>
          {badges.map(([, , text, tone, title]) => (
            <span key={text} class="lru-badge" data-tone={tone} title={title}>
              {text}
            </span>
          ))}
          {entry && <EntryMemory cacheId={cache.id} entry={entry} />}
        </div>
        {liveEntry && (
          <ValueTree cacheId={cache.id} entry={liveEntry} editingId={editingId} onEdit={setEditingId} />
        )}
        {!liveEntry && entry && (
          <div class="lru-details-note lru-details-wrap">
            <PreviewText value={entry.value} />
          </div>
        )}
        {!entry && (
          <p class="lru-details-note lru-subtle">
            {absentText} {state.position === undefined && !state.imported ? 'now' : 'at this moment'}.
          </p>
        )}
      </EntryHistory>
    </section>
  );
}

interface EntryToolbarProps {
  cache: CacheDescriptor;
  entryKey: KeyId;
  entry: SnapshotEntry | undefined;
  onEdit(): void;
}

function EntryToolbar({ cache, entryKey, entry, onEdit }: EntryToolbarProps): JSX.Element {
  const store = usePanelStore();
  useStore(getBreakpointStore(store), (state) => state.saved);
  const [anchor, setAnchor] = useState<Element>();
  const [copyMenu, openCopyMenu] = useCopyMenu('Copy');
  const absentReason = entry === undefined ? 'This key is not in the cache.' : undefined;
  const pinnedReason =
    entry && entry.flags & Code.PINNED ? 'An initial entry has no computation to run again.' : undefined;
  const noRecomputeReason =
    usePanel((state) => getDisabledReason(state, 'recompute')) ?? absentReason ?? pinnedReason;
  const breakpoints = createBreakpointMenuItems(store, cache, entryKey).map((item) => ({
    ...item,
    separated: false,
  }));
  const hasBreakpoint = breakpoints.some((item) => item.checked);
  const action = { entry, disabledReason: absentReason };
  return (
    <Toolbar label="Entry actions">
      {!cache.react && (
        <>
          <ActionButton action="edit" icon="edit" label="Edit value" onClick={onEdit} {...action} />
          <ActionButton action="move" icon="to-front" label="Move to front" {...action} />
          <ActionButton action="delete" icon="delete" label="Delete entry" {...action} />
        </>
      )}
      <ToolbarButton
        icon={hasBreakpoint ? 'breakpoint-filled' : 'breakpoint'}
        label="Pause on this key"
        title={breakpoints[0].title}
        pressed={hasBreakpoint}
        disabled={breakpoints[0].disabled}
        onClick={(event) => setAnchor(event.currentTarget)}
      />
      <ToolbarButton
        icon="copy"
        label="Copy or store as global"
        onClick={(event) =>
          openCopyMenu({ cache, key: entryKey, value: entry?.value, path: [] }, event.currentTarget)
        }
      />
      {copyMenu}
      {!cache.react && hasFunction(cache, 'recompute') && (
        <ToolbarButton
          icon="refresh"
          label="Recompute"
          text="Recompute"
          title={noRecomputeReason ?? 'Run the function again, and compare its result with the cached value'}
          disabled={noRecomputeReason !== undefined}
          onClick={() => recomputeEntry(store, cache.id, entryKey)}
        />
      )}
      {anchor && (
        <Menu
          anchor={anchor}
          label="Pause on this key"
          items={breakpoints}
          onClose={() => setAnchor(undefined)}
        />
      )}
    </Toolbar>
  );
}
