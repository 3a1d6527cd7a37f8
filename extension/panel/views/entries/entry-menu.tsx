import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { SnapshotEntry } from '../../../../runtime/protocol/index.js';
import { usePanelStore } from '../../model/stores/hooks.js';
import { type Anchor, Menu } from '../../ui/components/popover.js';
import { createEntryMenuItems } from './entry-menu-items.js';

type OpenMenu = (entry: SnapshotEntry, anchor: Anchor) => void;

/** The context menu of a row or a node. It stays bound to its entry when the entry moves. */
export function useEntryMenu(): [JSX.Element | undefined, OpenMenu] {
  const store = usePanelStore();
  const [open, setOpen] = useState<{ entry: SnapshotEntry; anchor: Anchor }>();
  const menu = open && (
    <Menu
      label="Entry actions"
      anchor={open.anchor}
      items={createEntryMenuItems(store, open.entry)}
      onClose={() => setOpen(undefined)}
    />
  );
  return [menu, (entry, anchor) => setOpen({ entry, anchor })];
}
