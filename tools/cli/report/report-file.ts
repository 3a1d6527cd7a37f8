import { formatCount, formatPlural } from '../../../runtime/analysis/formatting/index.js';
import { getTraceContent } from '../../../runtime/trace/access-log/index.js';
import { describeRedaction, maskCredentials } from '../../../runtime/trace/files/index.js';
import type { SerializeOptions, Trace } from '../../../runtime/trace/index.js';
import { checkOutputs } from '../check-outputs.js';
import type { ReportCommand } from '../command-line.js';
import { saveHtml } from '../files.js';
import { stringifyEscaped } from '../terminal/escape-controls.js';
import { MAX_CACHE_ROWS } from '../terminal/print-caches.js';
import { printReport, type ReportContext } from '../terminal/print-report.js';
import { Progress } from '../terminal/progress.js';
import { getTerminal } from '../terminal/text-layout.js';
import { compareInputs } from './comparison.js';
import { createLogReport, replayStart } from './log-report.js';
import { type Input, readInput } from './read-input.js';
import { redactTrace } from './redact-trace.js';
import type { Report } from './report.js';
import { createTraceReport } from './trace-report.js';

/** The accesses of a log that are retained for the HTML file and for finding where two logs diverge. */
const MAX_RETAINED_ACCESSES = 500_000;

function reportOn(input: Input, { size, json, log }: ReportCommand, progress: Progress): Report {
  if ('log' in input) {
    if (input.log.accesses === 0)
      throw new Error(`${input.name}: ${['The log has no keys.', ...input.log.warnings].join(' ')}`);
    return createLogReport(input.log, input.name, size);
  }
  const report = createTraceReport(input.trace, input.name, {
    sizedCacheCount: json ? Infinity : MAX_CACHE_ROWS,
    onSizing: (name) => progress.update(() => `Sizing ${name}…`),
  });
  if (size !== undefined || Object.values(log).some((value) => value !== undefined && value !== false)) {
    report.warnings.push('The input is a trace, so the log options were ignored.');
  }
  return report;
}

/** With no size given, a log is shown at the one that reaches 95% of the possible hits. */
function getDisplayTrace(input: Input, size: number | undefined, warnings: string[]): Trace {
  if ('trace' in input) return input.trace;
  const { accesses, goals, start } = input.log;
  if (accesses > start.accessCount)
    warnings.push(`The HTML file holds the first ${formatCount(start.accessCount)} accesses.`);
  return replayStart(input.log, size ?? goals[1]?.size ?? Infinity);
}

/** @param alias The name of an anonymized input, since a path may identify the application. */
async function redactInput(input: Input, redaction: SerializeOptions, alias: string): Promise<Input> {
  if (!redaction.anonymize && redaction.maskCredentials === false) return input;
  const name = redaction.anonymize ? alias : maskCredentials(input.name);
  if ('trace' in input) return { name, trace: await redactTrace(input.trace, redaction) };
  // A warning may quote a row of the log.
  const redactWarning = (warning: string): string =>
    redaction.anonymize ? warning.replace(/".*"/s, '"…"') : maskCredentials(warning);
  return { name, log: { ...input.log, warnings: input.log.warnings.map(redactWarning) } };
}

function createReportContext(input: Input, { size, html }: ReportCommand): ReportContext {
  const frame = {
    noCachesMessage: 'No cache was used in this trace.',
    saved: html === undefined ? [] : [html],
  };
  if ('trace' in input) return { ...frame, about: formatPlural(input.trace.events.length, 'event') };
  const limit = size === undefined ? 'unbounded cache' : `cache size ${formatCount(size)}`;
  const noFindingsHint = size === undefined ? 'Pass --size to evaluate a specific cache size.' : undefined;
  return { ...frame, about: `${input.log.format}, ${limit}`, noFindingsHint };
}

/** `lru-lens report` */
export async function reportFile(command: ReportCommand): Promise<number> {
  const { file = '-', against, html, size, json, redaction } = command;
  if (command.file === undefined && process.stdin.isTTY) {
    throw new Error('report needs a trace or a log, as a file or on standard input');
  }
  checkOutputs([html], [file, against]);
  const options = { ...command.log, size, keep: (html ?? against) === undefined ? 0 : MAX_RETAINED_ACCESSES };
  const progress = new Progress();
  let text: string;
  let report: Report;
  let hasFindings: boolean;
  try {
    // JSON is an export. The text report is for the user's own terminal, and is not redacted.
    const reportRedaction: SerializeOptions = json ? redaction : { maskCredentials: false };
    const earlier =
      against === undefined
        ? undefined
        : await redactInput(await readInput(against, options, progress), reportRedaction, 'before');
    const input = await readInput(file, options, progress);
    const reported = await redactInput(input, reportRedaction, 'input');
    report = reportOn(reported, command, progress);
    // An anonymized trace lacks the arguments that some findings need, which must not change the exit code.
    const isReduced = command.check && reportRedaction.anonymize && 'trace' in input;
    hasFindings = (isReduced ? createTraceReport(input.trace, input.name) : report).findings.length > 0;
    if (earlier) {
      progress.update(() => 'Comparing…');
      report.comparison = await compareInputs(earlier, reported, report, size, reportRedaction);
      if (reportRedaction.anonymize)
        report.warnings.push(
          'Each input is anonymized separately, so keys are compared by their order of first use.',
        );
      const { warnings } = 'log' in earlier ? earlier.log : earlier.trace;
      report.warnings.push(...warnings.map((warning) => `${earlier.name}: ${warning}`));
    }
    if (html !== undefined) {
      progress.update(() => `Writing ${html}…`);
      await saveHtml(
        html,
        getTraceContent(getDisplayTrace(input, size, report.warnings)),
        input.name,
        redaction,
      );
    }
    text = json
      ? `${stringifyEscaped(report)}\n`
      : printReport(report, createReportContext(input, command), getTerminal(process.stdout));
  } finally {
    progress.clear();
  }
  process.stdout.write(text);
  if (html !== undefined || (json && process.stderr.isTTY))
    process.stderr.write(`${describeRedaction(redaction)}\n`);
  return command.check && hasFindings ? 1 : 0;
}
