import { constants } from 'node:os';
import { formatCount, formatPlural } from '../../../runtime/analysis/formatting/index.js';
import type { Timeline } from '../../../runtime/replay/index.js';
import { toTrace } from '../../../runtime/trace/access-log/index.js';
import { describeRedaction } from '../../../runtime/trace/files/index.js';
import type { RunCommand } from '../command-line.js';
import { createTraceReport } from '../report/trace-report.js';
import type { ExitStatus } from '../script/messages.js';
import type { ReportContext } from '../terminal/print-report.js';
import { printReport } from '../terminal/print-report.js';
import { getTerminal } from '../terminal/text-layout.js';
import { createAlerts, describeExit } from './exit-reason.js';
import { type Outcome, type ScriptProcess, supervise } from './supervise.js';
import type { LiveSink } from './thread-host.js';
import { summarizeVerification } from './verify-summary.js';

/** Raising one of these again would write a core dump of the command, over the script's. */
const CORE_DUMP_SIGNALS = /^SIG(?:ABRT|BUS|FPE|ILL|QUIT|SEGV|SYS|TRAP|XCPU|XFSZ)$/;

function collectWarnings({ status, isFull, warnings, recording }: Outcome, { verify }: RunCommand): string[] {
  const { verified, interruptedCount, unregisteredCount } = recording;
  const { checked = 0, entries = 0 } = verified ?? {};
  const counts = status ? 'Hits and misses cover the entire run, but times and findings' : 'All statistics';
  const limit = recording.isOutOfMemory ? '--max-old-space-size in NODE_OPTIONS' : '--max-events';
  return [
    isFull && `${counts} cover only the recorded events. Increase ${limit} to record more.`,
    !status && 'The script was terminated before it sent its last events, so the counts may be too low.',
    interruptedCount > 0 &&
      `${formatPlural(interruptedCount, 'worker or child process was', 'workers or child processes were')} terminated or still running, so the counts may be too low.`,
    unregisteredCount > 0 &&
      `${formatPlural(unregisteredCount, 'cache was', 'caches were')} not watched, because --open limits how many exist at a time.`,
    verify && isFull && '--verify was skipped, because the recording reached its limit.',
    verify &&
      !isFull &&
      !verified &&
      '--verify was skipped, because the script exited before its event loop was empty.',
    checked < entries &&
      `--verify checked only ${formatCount(checked)} of ${formatPlural(entries, 'entry', 'entries')}.`,
    ...(verified?.warnings ?? []),
    ...warnings,
  ].filter((warning) => warning !== false);
}

function describeNoCaches({ status }: Outcome): string {
  if (!status) return 'No cache events were received.';
  if (status.thrown !== undefined) return 'No cache was used before the exception.';
  return 'No caches found.';
}

function describeVerification(
  { status, isFull, recording }: Outcome,
  { verify }: RunCommand,
  timeline: Timeline,
): Pick<ReportContext, 'verifyOutcome' | 'noFindingsHint'> {
  if (recording.verified && !isFull)
    return { verifyOutcome: summarizeVerification(recording.verified, timeline) };
  if (verify || isFull || !status?.isDrained) return {};
  return {
    noFindingsHint: 'If a result is still wrong, run with --verify to see whether the cache is the cause.',
  };
}

/** Returns the script's exit code, and raises its signal on exit: a shell aborts a loop only for a real signal. */
export function exitLikeScript({ code, signal }: ExitStatus): number {
  if (signal === null) return code ?? 1;
  if (!CORE_DUMP_SIGNALS.test(signal) && process.platform !== 'win32') {
    process.once('exit', () => process.kill(process.pid, signal));
  }
  return 128 + constants.signals[signal];
}

/** Supervises the script until it exits, then saves the requested files and prints the report. */
export async function superviseAndReport(
  command: RunCommand,
  scriptProcess: ScriptProcess,
  live?: LiveSink,
): Promise<Outcome> {
  const { script, trace: tracePath, html, redaction } = command;
  // The supervisor shares the script's stderr, where its own warnings, such as for type stripping, do not belong.
  process.removeAllListeners('warning');
  const outcome = await supervise(command, scriptProcess, live);
  const { status, isFull, recording } = outcome;

  // The script's output may end in the middle of a line.
  process.stderr.write('\n');
  const content = { timeline: recording.timeline, full: isFull };
  const endedAt = isFull ? undefined : status?.time;
  content.timeline.endTime =
    !isFull && status?.isDrained && recording.areDescendantsDrained ? Infinity : endedAt;
  const report = createTraceReport(toTrace(content), script, {
    endedAt,
    started: recording.analysis,
    counted: recording.unrecorded.list(),
  });
  report.warnings.push(...collectWarnings(outcome, command));
  const context = {
    about: describeExit(outcome),
    alerts: createAlerts(outcome, content.timeline, report),
    noCachesMessage: describeNoCaches(outcome),
    scan: status && status.thrown === undefined ? outcome.scan : undefined,
    ...describeVerification(outcome, command, content.timeline),
    saved: [] as string[],
  };
  try {
    if (tracePath !== undefined)
      await (await import('../files.js'))
        .saveTrace(tracePath, content, redaction)
        .then(() => context.saved.push(tracePath));
    if (html !== undefined)
      await (await import('../files.js'))
        .saveHtml(html, content, script, redaction)
        .then(() => context.saved.push(html));
  } finally {
    // The report is printed even if a file cannot be written.
    process.stderr.write(printReport(report, context, getTerminal(process.stderr)));
    if (context.saved.length > 0) process.stderr.write(`${describeRedaction(redaction)}\n`);
  }
  return outcome;
}
