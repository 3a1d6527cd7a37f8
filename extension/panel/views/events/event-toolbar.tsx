import type { JSX } from 'preact';
import { Toolbar, ToolbarButton, ToolbarSeparator, ToolbarSpacer } from '../../ui/components/toolbar.js';
import { KIND_GROUPS } from './event-filter.js';

export interface EventOptions {
  kinds: number;
  allCaches: boolean;
  selectedKeyOnly: boolean;
}

interface EventToolbarProps {
  options: EventOptions;
  onChange(change: Partial<EventOptions>): void;
  paused: boolean;
  onPause(): void;
  hasSelectedKey: boolean;
  status: string;
}

export function EventToolbar(props: EventToolbarProps): JSX.Element {
  const { options, onChange, paused } = props;
  const renderChip = (label: string, pressed: boolean, kinds: number): JSX.Element => (
    <button
      key={label}
      type="button"
      class="lru-chip"
      aria-pressed={pressed}
      onClick={() => onChange({ kinds })}
    >
      {label}
    </button>
  );
  return (
    <Toolbar label="Event filters">
      <ToolbarButton
        icon={paused ? 'play' : 'pause'}
        label={paused ? 'Resume the log' : 'Pause the log'}
        onClick={props.onPause}
      />
      <ToolbarSeparator />
      {renderChip('All', options.kinds === 0, 0)}
      {Object.entries(KIND_GROUPS).map(([label, mask]) =>
        renderChip(label, (options.kinds & mask) !== 0, options.kinds ^ mask),
      )}
      <ToolbarSeparator />
      <label class="lru-checkbox" title="Only the events of the selected key">
        <input
          type="checkbox"
          checked={options.selectedKeyOnly && props.hasSelectedKey}
          disabled={!props.hasSelectedKey}
          onChange={(event) => onChange({ selectedKeyOnly: event.currentTarget.checked })}
        />
        Selected key
      </label>
      <label class="lru-checkbox">
        <input
          type="checkbox"
          checked={options.allCaches}
          onChange={(event) => onChange({ allCaches: event.currentTarget.checked })}
        />
        All caches
      </label>
      <ToolbarSpacer />
      <span class="lru-events-status lru-subtle">{props.status}</span>
    </Toolbar>
  );
}
