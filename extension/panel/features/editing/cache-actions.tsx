import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { usePanel, usePanelStore, useSelectedCache, useStore } from '../../model/stores/hooks.js';
import { Popover } from '../../ui/components/popover.js';
import { ToolbarButton } from '../../ui/components/toolbar.js';
import { ActionButton } from './action-button.js';
import { AddForm, ResizeForm } from './cache-forms.js';
import { discardFormDraft } from './drafts.js';
import { getEditingStore } from './editing-store.js';
import { runAction } from './entry-actions.js';
import { getShortcutAction, SHORTCUTS } from './shortcuts.js';

/** Buttons in the Entries toolbar. */
export function CacheActions(): JSX.Element | null {
  const store = usePanelStore();
  const editing = getEditingStore(store);
  const cache = useSelectedCache();
  const readOnlyReason = usePanel((state) => state.readOnlyReason);
  const form = useStore(editing, (state) => state.form);
  const undoLabel = useStore(editing, (state) => state.undoLabels.get(cache?.id ?? 0));
  const anchor = useRef<HTMLSpanElement>(null);
  const hideForm = (): void => editing.setState({ form: undefined });

  useEffect(() => hideForm, [cache?.id]);
  useEffect(() => {
    const panel = anchor.current?.closest<HTMLElement>('.lru-panel');
    const undoOnKey = (event: KeyboardEvent): void => {
      if (getShortcutAction(event) !== 'undo' || (event.target as Element).matches('input, textarea')) return;
      event.preventDefault();
      event.stopPropagation();
      runAction(store, 'undo');
    };
    panel?.addEventListener('keydown', undoOnKey);
    return () => panel?.removeEventListener('keydown', undoOnKey);
  }, [store]);

  if (cache === undefined) return null;
  const closeForm = (): void => {
    if (form) discardFormDraft(store, cache, form);
    hideForm();
  };
  const Form = form === 'add' ? AddForm : ResizeForm;
  const undoTitle = undoLabel === undefined ? 'Nothing to undo' : `Undo ${undoLabel} (${SHORTCUTS.undo})`;
  return (
    <>
      <span ref={anchor} style={{ alignSelf: 'stretch' }} />
      <ActionButton action="add" icon="add" label="Add entry" />
      <ActionButton action="resize" icon="resize" label="Resize cache" />
      <ActionButton action="clear" icon="sweep" label="Clear cache" />
      <ToolbarButton
        icon="undo"
        label="Undo"
        title={readOnlyReason ?? undoTitle}
        disabled={readOnlyReason !== undefined || undoLabel === undefined}
        onClick={() => runAction(store, 'undo')}
      />
      {form && anchor.current && (
        <Popover
          anchor={anchor.current}
          label={form === 'add' ? 'Add entry' : 'Resize cache'}
          onClose={closeForm}
          onClickOutside={hideForm}
        >
          <Form cache={cache} onClose={closeForm} />
        </Popover>
      )}
    </>
  );
}
