import './breakpoints.css';
import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import {
  BREAK_EVENTS,
  type BreakEvent,
  type Breakpoint,
  type CacheDescriptor,
  formatKeyLabel,
} from '../../../../runtime/protocol/index.js';
import { usePanelStore } from '../../model/stores/hooks.js';
import { KeyLabel } from '../../ui/components/preview.js';
import { ToolbarButton } from '../../ui/components/toolbar.js';
import { CODE_FIELD, FormError } from '../editing/cache-forms.js';
import { discardFormDraft, useDraftField } from '../editing/drafts.js';
import { sendCommand } from '../editing/page-commands.js';
import { useSubmit } from '../editing/use-submit.js';
import { hasBreakpoint, setBreakpoint } from './breakpoint-store.js';

export function BreakpointForm({ cache, list }: { cache: CacheDescriptor; list: Breakpoint[] }): JSX.Element {
  const store = usePanelStore();
  const keyField = useRef<HTMLInputElement>(null);
  const keyDraft = useDraftField(cache, 'breakpoint', 'key');
  const eventDraft = useDraftField(cache, 'breakpoint', 'on', BREAK_EVENTS[0]);
  const keyName = cache.kind === 'function' ? 'Arguments' : 'Key';
  const { error, ...handlers } = useSubmit(async (getField) => {
    const key = await sendCommand(store.getState().connection, cache.id, {
      type: 'key',
      keyText: getField('key'),
    });
    discardFormDraft(store, cache, 'breakpoint');
    setBreakpoint(store, cache, { on: getField('on') as BreakEvent, key }, true);
  });
  const removeBreakpoint = (breakpoint: Breakpoint): void => {
    keyField.current?.focus();
    setBreakpoint(store, cache, breakpoint, false);
  };
  const rows = list.flatMap(({ on, key, args }) =>
    key === undefined ? (
      []
    ) : (
      <li key={`${on} ${key} ${args}`}>
        <span class="lru-badge" data-tone={on}>
          {on}
        </span>
        <KeyLabel cache={cache} id={args ?? key} />
        <ToolbarButton
          icon="close"
          label={`Remove the breakpoint on ${on} of ${formatKeyLabel(cache, args ?? key)}`}
          onClick={() => removeBreakpoint({ on, key, args })}
        />
      </li>
    ),
  );
  return (
    <form class="lru-form" {...handlers}>
      <h3>Pause on any key</h3>
      <div class="lru-breakpoint-events">
        {BREAK_EVENTS.filter((on) => on !== 'hit').map((on) => (
          <label key={on} class="lru-checkbox">
            <input
              type="checkbox"
              checked={hasBreakpoint(store, cache, { on })}
              onChange={(event) => setBreakpoint(store, cache, { on }, event.currentTarget.checked)}
            />
            {on}
          </label>
        ))}
      </div>
      <h3>Pause on one key</h3>
      {rows.length > 0 && (
        <ul class="lru-breakpoint-list" aria-label="Breakpoints on one key">
          {rows}
        </ul>
      )}
      <div class="lru-form-row">
        <select {...eventDraft} class="lru-select" aria-label="Event">
          {BREAK_EVENTS.map((on) => (
            <option key={on}>{on}</option>
          ))}
        </select>
        <input ref={keyField} {...keyDraft} aria-label={keyName} placeholder={keyName} {...CODE_FIELD} />
        <button type="submit" class="lru-button">
          Add
        </button>
      </div>
      <FormError error={error} />
    </form>
  );
}
