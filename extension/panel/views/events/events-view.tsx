import './events-view.css';
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { createStore } from 'zustand/vanilla';
import { Code } from '../../../../runtime/protocol/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import type { HistorySubject } from '../../features/history/history-focus.js';
import { HistoryPane } from '../../features/history/history-pane.js';
import { useSlicedWork } from '../../model/scheduler/redraw.js';
import { onFilterReset } from '../../model/stores/filter-reset.js';
import { usePanelState, usePanelStore, useStore } from '../../model/stores/hooks.js';
import { memoizePerPanel } from '../../model/stores/panel-store.js';
import { formatCount, formatPercent, formatPlural } from '../../ui/format/quantities.js';
import { useFilter } from '../../ui/format/text-filter.js';
import { FilteredEvents } from './event-filter.js';
import { EventGrid } from './event-grid.js';
import { type EventOptions, EventToolbar } from './event-toolbar.js';

interface LogSettings extends EventOptions {
  /** The position at which the log was paused. It applies only to that timeline. */
  pause: { timeline: WeakRef<Timeline>; position: number } | undefined;
}

const getSettingsStore = memoizePerPanel((panel) => {
  const settings = createStore<LogSettings>(() => ({
    kinds: 0,
    allCaches: false,
    selectedKeyOnly: false,
    pause: undefined,
  }));
  onFilterReset(panel, () => settings.setState({ kinds: 0, selectedKeyOnly: false, pause: undefined }));
  return settings;
});

export function EventsView(): JSX.Element {
  const settings = getSettingsStore(usePanelStore());
  const options = useStore(settings, (state) => state);
  const { timeline, selectedKey, position, ...panel } = usePanelState();
  const { log } = timeline;
  const [showsHistory, setShowsHistory] = useState(false);
  const pausedAt = options.pause?.timeline.deref() === timeline ? options.pause.position : undefined;

  const { text, isPattern } = useFilter();
  const key = options.selectedKeyOnly ? selectedKey : undefined;
  const cacheId = options.allCaches && key === undefined ? undefined : panel.cacheId;
  const events = useMemo(
    () => new FilteredEvents(timeline, { cacheId, kinds: options.kinds, text, isPattern, key }),
    [timeline, cacheId, options.kinds, text, isPattern, key],
  );
  let progress = 0;
  useSlicedWork((hasTime) => {
    progress = events.advance(Math.max(pausedAt ?? log.end, position ?? 0), hasTime);
    return progress === 1;
  });

  const status = [
    progress < 1 ? `Filtering… ${formatPercent(progress)}` : formatPlural(events.count, 'event'),
    pausedAt !== undefined && `paused, ${formatCount(log.end - pausedAt)} since`,
    log.start > 0 && `the first ${formatCount(log.start)} were discarded`,
  ];
  const pause = pausedAt === undefined ? { timeline: new WeakRef(timeline), position: log.end } : undefined;
  return (
    <div class="lru-events lru-fill" aria-busy={progress < 1}>
      <EventToolbar
        options={options}
        onChange={(change) => settings.setState(change)}
        paused={pausedAt !== undefined}
        onPause={() => settings.setState({ pause })}
        hasSelectedKey={selectedKey !== undefined}
        status={status.filter(Boolean).join(' · ')}
      />
      <HistoryPane
        subject={showsHistory && position !== undefined ? getHistorySubject(timeline, position) : undefined}
        onClose={() => setShowsHistory(false)}
      >
        <EventGrid
          events={events}
          paused={pausedAt !== undefined}
          showCache={cacheId === undefined}
          complete={progress === 1}
          onTravel={() => setShowsHistory(true)}
        />
      </HistoryPane>
    </div>
  );
}

/** Returns the key of the event before `position`, with the event's index if it is a miss. */
function getHistorySubject({ log }: Timeline, position: number): HistorySubject | undefined {
  const index = position - 1;
  const key = index < log.start ? undefined : log.getKey(index);
  if (key === undefined) return undefined;
  return { cache: log.getCacheId(index), key, event: log.getKind(index) === Code.MISS ? index : undefined };
}
