import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { EntryPart } from '../../../../runtime/protocol/index.js';
import { usePanelStore } from '../../model/stores/hooks.js';
import type { PanelStore } from '../../model/stores/panel-store.js';
import { type Anchor, Menu, type MenuItem } from '../../ui/components/popover.js';
import { type CopySubject, copyKey, copyValue, getUnavailableReason, storeAsGlobal } from './copy-actions.js';

/** The key items are omitted if `subject` is a nested value. */
export function createCopyMenuItems(store: PanelStore, subject: CopySubject): MenuItem[] {
  const createGlobalItem = (of: EntryPart['of']): MenuItem => {
    const title = getUnavailableReason(store, subject, of);
    const run = (): void => void storeAsGlobal(store, subject, of);
    return { label: `Store ${of} as global variable`, title, disabled: title !== undefined, run };
  };
  const value: MenuItem = {
    label: 'Copy value',
    title: subject.value === undefined ? 'No value was recorded here.' : undefined,
    disabled: subject.value === undefined,
    run: () => void copyValue(store, subject),
  };
  // A Node program has no Console here.
  const hasConsole = !store.getState().connection.transport.program;
  const createGlobalItems = (...parts: EntryPart['of'][]): MenuItem[] =>
    hasConsole ? parts.map(createGlobalItem) : [];
  if (subject.path?.length) return [value, ...createGlobalItems('value')];
  const key: MenuItem = { label: 'Copy key', run: () => void copyKey(store, subject) };
  return [key, value, ...createGlobalItems('key', 'value')];
}

type OpenMenu = (subject: CopySubject | undefined, anchor: Anchor) => void;

/** A context menu with only the copy items. It keeps the subject that it was opened with. */
export function useCopyMenu(label: string): [JSX.Element | undefined, OpenMenu] {
  const store = usePanelStore();
  const [open, setOpen] = useState<{ subject: CopySubject; anchor: Anchor }>();
  const menu = open && (
    <Menu
      label={label}
      anchor={open.anchor}
      items={createCopyMenuItems(store, open.subject)}
      onClose={() => setOpen(undefined)}
    />
  );
  return [menu, (subject, anchor) => setOpen(subject && { subject, anchor })];
}
