import type { JSX } from 'preact';
import type { KeyId } from '../../../../runtime/protocol/index.js';
import { usePanelStore } from '../../model/stores/hooks.js';
import { KeyLabel } from '../../ui/components/preview.js';
import { formatClock, formatCount } from '../../ui/format/quantities.js';
import { getVisibleView } from '../navigation/available-views.js';
import { revealCall, showEntry } from './history-focus.js';

/** Shows an event's 1-based number, as in the time travel bar. A click seeks to just after the event. */
export function EventLink({ index, bare }: { index: number; bare?: boolean }): JSX.Element {
  const { timeline, seek } = usePanelStore().getState();
  if (index < timeline.log.start) return <span class="lru-subtle">{bare ? '–' : 'an earlier event'}</span>;
  const number = formatCount(index + 1);
  return (
    <button
      type="button"
      class="lru-link"
      aria-label={`event ${number}`}
      title={`Travel to this event (${formatClock(timeline.log.getTime(index))})`}
      onClick={() => seek(index + 1)}
    >
      {bare ? number : `event ${number}`}
    </button>
  );
}

interface KeyLinkProps {
  cache: number;
  id: KeyId;
  /** For a link that names a call: its arguments, which are shown in place of the key. */
  args?: KeyId;
  /** The first event of a call with this key, which a click selects in the Calls view. */
  callEvent?: number;
}

/** A link to a key's history. It stays in the current view if that view has a history pane. */
export function KeyLink({ cache, id, args = id, callEvent }: KeyLinkProps): JSX.Element | null {
  const store = usePanelStore();
  const { timeline, selectKey } = store.getState();
  const meta = timeline.caches.get(cache);
  if (meta === undefined) return null;
  const onClick = (): void => {
    const view = getVisibleView(store.getState());
    if (view === 'calls' && callEvent !== undefined) revealCall(store, callEvent);
    else if (view === 'key-map') selectKey(id, cache);
    else showEntry(store, cache, id);
  };
  return (
    <button type="button" class="lru-key-link" onClick={onClick}>
      <KeyLabel cache={meta} id={args} />
    </button>
  );
}
