import type { JSX } from 'preact';
import { usePanel, usePanelStore, useStore } from '../../model/stores/hooks.js';
import { Banner } from '../../ui/components/messages.js';
import { getEditingStore } from './editing-store.js';

/** Shows the error of the last edit beneath the Entries toolbar. */
export function EditingMessage(): JSX.Element | null {
  const editing = getEditingStore(usePanelStore());
  const error = useStore(editing, (state) => state.error);
  const cacheId = usePanel((state) => state.cacheId);
  if (error === undefined || error.cacheId !== cacheId) return null;
  return (
    <Banner kind="error" onDismiss={() => editing.setState({ error: undefined })}>
      {error.text}
    </Banner>
  );
}
