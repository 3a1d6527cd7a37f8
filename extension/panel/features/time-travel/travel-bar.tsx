import './travel-bar.css';
import type { JSX } from 'preact';
import { findEventArguments } from '../../../../runtime/analysis/calls/index.js';
import { Code } from '../../../../runtime/protocol/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { usePanel, usePanelState, usePanelStore, useStore } from '../../model/stores/hooks.js';
import { KeyLabel } from '../../ui/components/preview.js';
import { Toolbar, ToolbarButton } from '../../ui/components/toolbar.js';
import { describeEvent } from '../../ui/format/event-text.js';
import { formatCompact, formatCount, formatPlural } from '../../ui/format/quantities.js';
import { getPlayer, SPEEDS } from './player.js';

const KEY_WIDTH = 120;

/** Only `PositionSlider` renders in every frame. */
export function TravelBar(): JSX.Element {
  const isLive = usePanel((state) => state.position === undefined);
  const imported = usePanel((state) => state.imported);
  const seek = usePanel((state) => state.seek);
  return (
    <div class={isLive ? 'lru-travel' : 'lru-travel past'}>
      <Toolbar label="Time travel">
        <StepControls isLive={isLive} />
        <PositionSlider />
        <button
          type="button"
          class="lru-travel-live"
          aria-label={isLive ? undefined : imported ? 'Go to the end' : 'Back to live'}
          aria-disabled={isLive}
          title={isLive ? undefined : 'The past is read-only'}
          data-live={isLive && !imported ? '' : undefined}
          onClick={() => seek(undefined)}
        >
          {isLive ? '' : 'To '}
          {(imported ? ['end', 'End'] : ['live', 'Live'])[Number(isLive)]}
        </button>
      </Toolbar>
    </div>
  );
}

function StepControls({ isLive }: { isLive: boolean }): JSX.Element {
  const player = getPlayer(usePanelStore());
  const { playing, speed } = useStore(player.state, (state) => state);
  const seek = usePanel((state) => state.seek);
  const atStart = usePanel(({ timeline: { log }, position = log.end }) => position <= log.start);
  const isEmpty = usePanel(({ timeline }) => timeline.log.length === 0);
  return (
    <>
      <ToolbarButton icon="first" label="Go to the start" disabled={atStart} onClick={() => seek(0)} />
      <ToolbarButton
        icon="previous-call"
        label="Previous call"
        disabled={atStart}
        onClick={() => player.step('call', -1)}
      />
      <ToolbarButton
        icon="previous"
        label="Previous event"
        disabled={atStart}
        onClick={() => player.step('event', -1)}
      />
      <ToolbarButton
        icon={playing ? 'pause' : 'play'}
        label={playing ? 'Pause playback' : 'Play'}
        title={!playing && isLive ? 'Play from the start' : undefined}
        disabled={isEmpty}
        onClick={() => (playing ? player.pause() : player.play())}
      />
      <ToolbarButton
        icon="next"
        label="Next event"
        disabled={isLive}
        onClick={() => player.step('event', 1)}
      />
      <ToolbarButton
        icon="next-call"
        label="Next call"
        disabled={isLive}
        onClick={() => player.step('call', 1)}
      />
      <select
        class="lru-select"
        aria-label="Playback speed"
        title="Events per second"
        value={String(speed)}
        onChange={(event) => player.state.setState({ speed: Number(event.currentTarget.value) })}
      >
        {SPEEDS.map((option) => (
          <option key={option} value={String(option)}>
            {formatCompact(option)}/s
          </option>
        ))}
      </select>
    </>
  );
}

function PositionSlider(): JSX.Element {
  const { timeline, position, cacheId = 0, seek } = usePanelState();
  const { start, end } = timeline.log;
  const visiblePosition = Math.max(position ?? end, start);
  const lastEvent = (position ?? timeline.getLastChangePosition(cacheId)) - 1;
  const positionText =
    position === undefined
      ? formatPlural(end, 'event')
      : `Event ${formatCount(visiblePosition)} of ${formatCount(end)}`;
  return (
    <>
      <input
        type="range"
        aria-label="Position in history"
        aria-valuetext={positionText}
        min={start}
        max={end}
        value={visiblePosition}
        style={{
          '--passed': `${end > start ? Math.round((1000 * (visiblePosition - start)) / (end - start)) / 10 : 100}%`,
        }}
        onInput={({ currentTarget }) => {
          const target = currentTarget.valueAsNumber;
          seek(target >= end ? undefined : target);
        }}
      />
      <span class="lru-travel-last">
        {lastEvent >= start && <LastEvent timeline={timeline} index={lastEvent} selectedCacheId={cacheId} />}
      </span>
      <span class="lru-travel-position" style={{ minWidth: `${2 * formatCount(end).length + 7}ch` }}>
        {positionText}
      </span>
    </>
  );
}

interface LastEventProps {
  timeline: Timeline;
  index: number;
  selectedCacheId: number;
}

/** The event just before the visible position. */
function LastEvent({ timeline, index, selectedCacheId }: LastEventProps): JSX.Element {
  const event = timeline.log.read(index);
  const { kind, tone, note } = describeEvent(event);
  const cache = timeline.log.getKind(index) === Code.GAP ? undefined : timeline.caches.get(event.cache);
  return (
    <>
      <span class="lru-badge" data-tone={tone}>
        {kind}
      </span>
      {cache?.kind === 'cache' && cache.id !== selectedCacheId && (
        <span class="lru-ellipsis lru-subtle">{cache.name}</span>
      )}
      {cache && event.key !== undefined ? (
        <KeyLabel cache={cache} id={findEventArguments(timeline.log, index) ?? event.key} width={KEY_WIDTH} />
      ) : (
        <span class="lru-ellipsis lru-subtle">{note}</span>
      )}
    </>
  );
}
