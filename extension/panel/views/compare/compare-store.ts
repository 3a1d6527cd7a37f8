import { createStore, type StoreApi } from 'zustand/vanilla';
import {
  type ComparedRun,
  compareRuns,
  type RunComparison,
} from '../../../../runtime/analysis/comparison/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { readTrace } from '../../../../runtime/trace/files/index.js';
import { getOpenTrace, runJob } from '../../features/recording/files-store.js';
import { SavedTimeline } from '../../features/recording/saved-timeline.js';
import { BASELINE_KEY } from '../../features/recording/storage-keys.js';
import { getTargetNoun } from '../../model/connection/transport.js';
import { runInSlices } from '../../model/scheduler/run-in-slices.js';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';
import { formatClock } from '../../ui/format/quantities.js';

interface Baseline extends ComparedRun {
  name: string;
}

export interface ComparedRuns {
  before: Baseline;
  after: Timeline;
  /** The `log.end` of the later run when it was compared. */
  end: number;
  comparison: RunComparison;
}

interface CompareState {
  /** The earlier run. It persists across page reloads. */
  baseline: Baseline | undefined;
  compared: ComparedRuns | undefined;
}

const getSavedBaseline = memoizePerPanel((panel) => new SavedTimeline(panel, BASELINE_KEY));

export const getCompareStore = memoizePerPanel(
  (): StoreApi<CompareState> =>
    createStore<CompareState>(() => ({ baseline: undefined, compared: undefined })),
);

function setBaseline(panel: PanelStore, baseline: Baseline): void {
  getCompareStore(panel).setState({ baseline });
  getSavedBaseline(panel).save(baseline);
}

/** Loads the baseline that was kept before the panel was reloaded with its page, if there is one. */
export async function restoreBaseline(panel: PanelStore): Promise<void> {
  const store = getCompareStore(panel);
  const saved = getSavedBaseline(panel);
  if (!saved.summary || store.getState().baseline) return;
  const { name, anonymized } = saved.summary;
  const texts = {
    kind: 'baseline',
    label: 'Opening the kept run',
    failure: 'Could not open the kept run.',
  } as const;
  await runJob(panel, texts, async (onProgress) => {
    const { timeline, warnings } = await saved.load(onProgress);
    if (store.getState().baseline) return;
    if (warnings.length > 0) {
      saved.discard();
      throw new Error(warnings.join(' '));
    }
    store.setState({ baseline: { name, timeline, anonymized } });
  });
}

/** An imported trace is immutable and is used as is; the live timeline is copied. */
export function saveBaseline(panel: PanelStore): void {
  const { timeline, connection } = panel.getState();
  const baseline = getOpenTrace(timeline) ?? {
    name: `the ${getTargetNoun(connection.transport)} at ${formatClock(Date.now()).slice(0, 8)}`,
    timeline: timeline.slice(timeline.log.start, timeline.log.end),
  };
  setBaseline(panel, baseline);
}

export function openBaseline(panel: PanelStore, file: File): Promise<void> {
  const texts = {
    kind: 'baseline',
    label: `Opening ${file.name}`,
    failure: `Could not open ${file.name}.`,
  } as const;
  return runJob(panel, texts, async (onProgress) => {
    const { timeline, anonymized } = await readTrace(file, onProgress);
    setBaseline(panel, { name: file.name, timeline, anonymized });
  });
}

/** Compares the baseline with the panel's current timeline. */
export async function compareWithBaseline(panel: PanelStore): Promise<void> {
  const { timeline: after, connection } = panel.getState();
  const { baseline: before } = getCompareStore(panel).getState();
  if (before === undefined) return;
  const release = connection.hold();
  await runJob(
    panel,
    { kind: 'comparison', label: 'Comparing', failure: 'Could not compare the runs.' },
    async (onProgress) => {
      const { end } = after.log;
      const comparison = await runInSlices(
        compareRuns(before, getOpenTrace(after) ?? { timeline: after }),
        onProgress,
      );
      getCompareStore(panel).setState({ compared: { before, after, end, comparison } });
    },
  );
  release();
}
