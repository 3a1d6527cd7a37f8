import { DEFAULT_MAX_EVENTS, getTraceWarnings } from '../../../../runtime/trace/files/index.js';
import { createProgressCallback, runInSlices } from '../../model/scheduler/run-in-slices.js';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';
import { formatClock } from '../../ui/format/quantities.js';
import { getFilesStore, runJob, showTrace } from './files-store.js';
import { LiveRecording } from './live-recording.js';
import { SavedTimeline } from './saved-timeline.js';
import { LAST_RECORDING_KEY, RUNNING_RECORDING_KEY } from './storage-keys.js';

/** Uses a timer instead of store revisions, since the limit must also apply while the panel is hidden. */
const POLL_INTERVAL_MS = 200;

export interface Recorder {
  start(options: { reload: boolean }): void;
  stop(): Promise<void>;
  /** Continues the recording that was running before a reload, if there was one. */
  resume(): void;
  /** Shows the last recording, which it first loads if it was made before a reload. */
  showLast(): Promise<void>;
}

export const getRecorder = memoizePerPanel((panel: PanelStore): Recorder => {
  const files = getFilesStore(panel);
  const closed = new AbortController();
  let current: { recording: LiveRecording; name: string; timer: ReturnType<typeof setInterval> } | undefined;
  const savedRunning = new SavedTimeline(panel, RUNNING_RECORDING_KEY);
  const savedLast = new SavedTimeline(panel, LAST_RECORDING_KEY);
  /** The number of events that the running recording had before a reload. */
  let earlierCount = 0;
  files.setState({ lastRecordingName: savedLast.summary?.name });
  panel.onClose(() => {
    savedRunning.discard();
    clearInterval(current?.timer);
    closed.abort();
  });

  function start({ reload }: { reload: boolean }): void {
    if (files.getState().recording) return;
    const name = `Recording ${formatClock(Date.now()).slice(0, 8)}`;
    savedRunning.begin({ name });
    record(name, reload);
  }

  function resume(): void {
    if (savedRunning.summary) record(savedRunning.summary.name, false);
  }

  function record(name: string, reload: boolean): void {
    const { connection, closeImported } = panel.getState();
    earlierCount = savedRunning.summary?.eventCount ?? 0;
    const recording = new LiveRecording(connection, Math.max(0, DEFAULT_MAX_EVENTS - earlierCount), reload);
    recording.saveTo(savedRunning);
    const pollRecording = (): void => {
      const { droppedEventCount, isFull: full } = recording;
      const eventCount = earlierCount + recording.eventCount;
      if (eventCount !== files.getState().recording?.eventCount)
        files.setState({ recording: { eventCount, droppedEventCount } });
      if (full) void finishRecording(false);
    };
    current = { recording, name, timer: setInterval(pollRecording, POLL_INTERVAL_MS) };
    files.setState({ stoppedAtLimit: false, error: undefined });
    pollRecording();
    closeImported();
    if (reload) connection.transport.reload?.({ hold: true });
  }

  /** @param show False when the limit stops the recording, so that the view does not change unexpectedly. */
  async function finishRecording(show: boolean): Promise<void> {
    if (!current) return;
    const { recording, name, timer } = current;
    current = undefined;
    clearInterval(timer);
    const { eventCount, droppedEventCount } = recording;
    files.setState({
      recording: { eventCount: earlierCount + eventCount, droppedEventCount, stopping: true },
    });
    if (!recording.isFull) await recording.flushSources();
    const { isFull: full } = recording;
    try {
      const reportProgress = createProgressCallback(closed.signal, () => {});
      const sinceLoad = await runInSlices(recording.copyTimeline(), reportProgress);
      const { timeline, warnings } = await savedRunning.load(reportProgress, sinceLoad);
      if (timeline.caches.size === 0) throw new Error('No cache existed in that time.');
      const recorded = {
        name,
        timeline,
        full,
        warnings: [...warnings, ...getTraceWarnings({ timeline, full })],
      };
      savedLast.save(recorded);
      files.setState({ recorded, lastRecordingName: name, stoppedAtLimit: full });
      if (show) showTrace(panel, recorded);
    } catch (error) {
      files.setState({ error: `Nothing was recorded. ${(error as Error).message}` });
    } finally {
      savedRunning.discard();
      recording.release();
      files.setState({ recording: undefined });
    }
  }

  async function showLast(): Promise<void> {
    const { name = '', full } = savedLast.summary ?? {};
    const texts = { kind: 'import', label: `Opening ${name}`, failure: `Could not open ${name}.` } as const;
    if (!files.getState().recorded) {
      await runJob(panel, texts, async (reportProgress) => {
        const { timeline, warnings } = await savedLast.load(reportProgress);
        if (timeline.caches.size === 0) throw new Error('The browser no longer stores it.');
        const recorded = {
          name,
          timeline,
          full,
          warnings: [...warnings, ...getTraceWarnings({ timeline, full })],
        };
        files.setState((state) => ({ recorded: state.recorded ?? recorded }));
      });
    }
    const { recorded } = files.getState();
    if (recorded) showTrace(panel, recorded);
  }

  return { start, resume, showLast, stop: () => finishRecording(true) };
});
