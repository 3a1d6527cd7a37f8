import { formatCount } from '../../../runtime/analysis/formatting/index.js';
import { compareTraces, type SerializeOptions } from '../../../runtime/trace/index.js';
import { createLogReport, replayStart } from './log-report.js';
import type { Input } from './read-input.js';
import { redactTrace } from './redact-trace.js';
import type { Comparison, FindingReport, Report } from './report.js';
import { createTraceReport } from './trace-report.js';

/** Findings are matched between the runs by kind and cache name. */
function diffFindings(before: Report, after: Report): Comparison['findings'] {
  const findExclusive = (run: Report, other: Report): FindingReport[] => {
    const others = new Set(other.findings.map(({ kind, cache }) => `${kind} ${cache}`));
    return run.findings.filter(({ kind, cache }) => !others.has(`${kind} ${cache}`));
  };
  return { came: findExclusive(after, before), went: findExclusive(before, after), unchecked: [] };
}

/**
 * @param report The report on `after`.
 * @param redaction Applies to the keys of two logs. Traces are redacted by the caller.
 */
export async function compareInputs(
  before: Input,
  after: Input,
  report: Report,
  size: number | undefined,
  redaction: SerializeOptions,
): Promise<Comparison> {
  const against = before.name;
  if ('trace' in before && 'trace' in after) {
    const comparison = compareTraces(before.trace, after.trace);
    const { came, went } = diffFindings(createTraceReport(before.trace, against), report);
    const uncheckedIds = new Set(comparison.findings.unchecked.map(({ kind, cache }) => `${kind} ${cache}`));
    const isUnchecked = ({ kind, cache }: FindingReport): boolean => uncheckedIds.has(`${kind} ${cache}`);
    const findings = {
      came,
      went: went.filter((finding) => !isUnchecked(finding)),
      unchecked: went.filter(isUnchecked),
    };
    return { against, ...comparison, findings };
  }
  if ('trace' in before || 'trace' in after) {
    const [trace, log] = 'trace' in before ? [before, after] : [after, before];
    throw new Error(`${trace.name} is a trace and ${log.name} is a log. Compare two traces or two logs`);
  }
  const earlier = createLogReport(before.log, against, size);
  const [from, to] = [earlier, report].map(({ caches: [{ hits, misses }] }) => ({ hits, misses, time: 0 }));
  const change = { hits: to.hits - from.hits, misses: to.misses - from.misses, time: 0 };
  const [first, second] = await Promise.all(
    [before.log, after.log].map((log) => redactTrace(replayStart(log, size ?? Infinity), redaction)),
  );
  const { parting, message } = compareTraces(first, second);
  const truncated = [before.log, after.log].find(({ accesses, start }) => accesses > start.accessCount);
  const isUnknown = truncated && !parting;
  return {
    against,
    caches: [{ name: report.caches[0].name, before: from, after: to, change }],
    findings: diffFindings(earlier, report),
    results: [],
    resultsMessage: 'A log has no results to compare.',
    parting,
    message: isUnknown
      ? `The first ${formatCount(truncated.start.accessCount)} lookups are identical. Later ones are not compared.`
      : message,
  };
}
