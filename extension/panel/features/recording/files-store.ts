import { createStore, type StoreApi } from 'zustand/vanilla';
import type { Timeline } from '../../../../runtime/replay/index.js';
import type { AccessLog } from '../../../../runtime/trace/access-log/index.js';
import type { LineBlock, ProgressCallback, TraceContent } from '../../../../runtime/trace/files/index.js';
import { createProgressCallback } from '../../model/scheduler/run-in-slices.js';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';

/** A trace that the panel can show instead of the live page. */
export interface OpenTrace extends TraceContent {
  name: string;
  warnings: string[];
  /** The accesses of an imported log, for replay at another size. */
  log?: AccessLog;
}

export interface Job {
  /** A job replaces only a running job of its own kind. */
  kind: 'import' | 'export' | 'baseline' | 'comparison';
  label: string;
  done: number;
  cancel(): void;
}

export interface FilesState {
  /** The event counts of the active recording. */
  recording: { eventCount: number; droppedEventCount: number; stopping?: boolean } | undefined;
  /** The last recording. It is kept until the next one ends. */
  recorded: OpenTrace | undefined;
  /** Set without `recorded` for a recording from before a reload, until it is opened. */
  lastRecordingName: string | undefined;
  /** Whether the recording stopped at the event limit and has not been opened since. */
  stoppedAtLimit: boolean;
  /** A log file and its first lines, pending the user's selection of key column and capacity. */
  pendingLog: { file: File; start: LineBlock } | undefined;
  jobs: Job[];
  error: string | undefined;
}

export const getFilesStore = memoizePerPanel((panel): StoreApi<FilesState> => {
  const files = createStore<FilesState>(() => ({
    recording: undefined,
    recorded: undefined,
    lastRecordingName: undefined,
    stoppedAtLimit: false,
    pendingLog: undefined,
    jobs: [],
    error: undefined,
  }));
  // An error such as "Nothing was recorded" describes a page or a trace that the panel no longer shows.
  panel.subscribe(({ timeline, cacheId }, previous) => {
    const hasFirstCache = cacheId !== undefined && previous.cacheId === undefined;
    if (timeline !== previous.timeline || hasFirstCache) files.setState({ error: undefined });
  });
  panel.onClose(() => {
    for (const job of files.getState().jobs) job.cancel();
  });
  return files;
});

const MIN_PROGRESS_STEP = 0.02;

const traces = new WeakMap<Timeline, OpenTrace>();

export function showTrace(panel: PanelStore, trace: OpenTrace): void {
  traces.set(trace.timeline, trace);
  if (trace === getFilesStore(panel).getState().recorded)
    getFilesStore(panel).setState({ stoppedAtLimit: false });
  panel.getState().openImported({ name: trace.name, timeline: trace.timeline });
}

/** Undefined for the live timeline. */
export function getOpenTrace(timeline: Timeline): OpenTrace | undefined {
  return traces.get(timeline);
}

/** Runs `work` with progress and cancellation, in place of a running job of the same kind. A failure only sets `error`. */
export async function runJob(
  panel: PanelStore,
  { kind, label, failure }: Pick<Job, 'kind' | 'label'> & { failure: string },
  work: (reportProgress: ProgressCallback) => Promise<void>,
): Promise<void> {
  const files = getFilesStore(panel);
  const controller = new AbortController();
  const cancel = (): void => {
    controller.abort();
    files.setState(({ jobs }) => ({ jobs: jobs.filter((job) => job.cancel !== cancel) }));
  };
  files
    .getState()
    .jobs.find((job) => job.kind === kind)
    ?.cancel();
  files.setState(({ jobs, error }) => ({
    jobs: [...jobs, { kind, label, done: 0, cancel }],
    // A comparison starts by itself, so it must not dismiss an error that the user has yet to read.
    error: kind === 'comparison' ? error : undefined,
  }));
  let visibleProgress = 0;
  // Each progress update costs a frame, which delays the work.
  const onProgress = (done: number): void => {
    if (done - visibleProgress < MIN_PROGRESS_STEP) return;
    visibleProgress = done;
    files.setState(({ jobs }) => ({
      jobs: jobs.map((job) => (job.cancel === cancel ? { ...job, done } : job)),
    }));
  };
  try {
    await work(createProgressCallback(controller.signal, onProgress));
  } catch (error) {
    if (!controller.signal.aborted) files.setState({ error: `${failure} ${(error as Error).message}` });
  }
  cancel();
}
