import {
  type AccessLog,
  detectLayout,
  type LogLimits,
  type ReadOptions,
  readAccessLog,
  replayLog,
  SAMPLE_LINES,
} from '../../../../runtime/trace/access-log/index.js';
import {
  getTraceWarnings,
  LineReader,
  looksLikeTrace,
  type ProgressCallback,
  readTrace,
} from '../../../../runtime/trace/files/index.js';
import { runInSlices } from '../../model/scheduler/run-in-slices.js';
import { waitForNextTask } from '../../model/scheduler/time-slice.js';
import type { PanelStore } from '../../model/stores/panel-store.js';
import { formatCount } from '../../ui/format/quantities.js';
import { getFilesStore, type OpenTrace, runJob, showTrace } from './files-store.js';

/** The approximate fraction of a log's import time that reading takes. The rest is replay. */
const READ_PROGRESS_RATIO = 0.5;

function getJobLabels(name: string): { kind: 'import'; label: string; failure: string } {
  return { kind: 'import', label: `Opening ${name}`, failure: `Could not open ${name}.` };
}

/** Opens a trace. For a log, it first shows the form that asks for the key column and the capacity. */
export function importFile(panel: PanelStore, file: File): Promise<void> {
  const { name } = file;
  getFilesStore(panel).setState({ pendingLog: undefined });
  return runJob(panel, getJobLabels(name), async (reportProgress) => {
    const start = await new LineReader(file).start(SAMPLE_LINES);
    await reportProgress(0);
    if (!looksLikeTrace(start.lines)) {
      const { sample, hasLongLines } = detectLayout(start, {});
      // The first entry of a HAR file may be longer than the sample.
      if (sample.length === 0 && !hasLongLines) throw new Error('It contains no keys.');
      getFilesStore(panel).setState({ pendingLog: { file, start } });
      return;
    }
    const content = await readTrace(file, reportProgress);
    if (content.timeline.caches.size === 0) throw new Error(`It contains no caches. ${content.cutOff || ''}`);
    await openTrace(panel, { ...content, name, warnings: getTraceWarnings(content) }, reportProgress);
  });
}

export function importLog(panel: PanelStore, file: File, options: ReadOptions, size: number): Promise<void> {
  return runJob(panel, getJobLabels(file.name), async (reportProgress) => {
    const log = await readAccessLog(file, options, (done) => reportProgress(done * READ_PROGRESS_RATIO));
    if (log.accessCount === 0) throw new Error(`It contains no keys. ${log.warnings.join(' ')}`);
    await showLog(panel, log, file.name, { maxSize: size }, (done) =>
      reportProgress(READ_PROGRESS_RATIO + done * (1 - READ_PROGRESS_RATIO)),
    );
  });
}

export function replayLogWithLimits(
  panel: PanelStore,
  log: AccessLog,
  name: string,
  limits: LogLimits,
): Promise<void> {
  const size = limits.maxSize ?? limits.maxWeight;
  const texts = {
    kind: 'import',
    label: `Replaying ${name} at ${formatCount(size)}`,
    failure: `Could not replay ${name}.`,
  } as const;
  return runJob(panel, texts, (reportProgress) => showLog(panel, log, name, limits, reportProgress));
}

async function showLog(
  panel: PanelStore,
  log: AccessLog,
  name: string,
  limits: LogLimits,
  reportProgress: ProgressCallback,
): Promise<void> {
  const timeline = await runInSlices(replayLog(log, name, limits), reportProgress);
  await openTrace(panel, { name, timeline, log, warnings: log.warnings }, reportProgress);
}

async function openTrace(
  panel: PanelStore,
  trace: OpenTrace,
  reportProgress: ProgressCallback,
): Promise<void> {
  // The first render is slow enough to need its own task.
  await waitForNextTask();
  await reportProgress(1);
  showTrace(panel, trace);
}
