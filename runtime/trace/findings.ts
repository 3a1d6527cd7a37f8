import { describeFinding, formatNotices } from '../analysis/findings/describe-finding.js';
import { Findings } from '../analysis/findings/findings.js';
import {
  FINDING_KINDS,
  type Finding,
  type FindingKind,
  getDefinition,
} from '../analysis/findings/registry.js';
import { NOTICE } from '../protocol/event-codes.js';
import type { CacheDescriptor, SourceLocation } from '../protocol/events.js';
import type { Timeline } from '../replay/timeline.js';
import { checkOptionNames } from './check-options.js';
import { getTraceContent, type Trace } from './trace.js';

export interface TraceFinding {
  kind: FindingKind;
  /** The cache's name. */
  cache: string;
  message: string;
  /** The suggested change, followed on new lines by example code if there is any. */
  fix: string;
  /** The source location where the cache is created, or that of a faulty method or an unstable expression. */
  place?: SourceLocation;
  /** Set if correct code can produce the same events. Otherwise the events prove what `message` says. */
  suspected?: true;
}

/** Matches the findings that equal it in every field that it sets. */
export interface Dismissal {
  kind?: FindingKind;
  cache?: string;
  suspected?: boolean;
}

export interface FindingsOptions {
  /** Findings to omit. */
  dismiss?: readonly Dismissal[] | undefined;
}

/** Returns the problems detected in the caches of `trace`, with the same messages as the panel. */
export function findings(trace: Trace, options: FindingsOptions = {}): TraceFinding[] {
  const { timeline } = getTraceContent(trace);
  checkOptionNames(options, ['dismiss']);
  const { dismiss = [] } = options;
  checkDismissals(dismiss);
  return new Findings(timeline)
    .update()
    .list()
    .filter((finding) => !isFromUnusedCache(finding, timeline))
    .map((finding) => toTraceFinding(finding, timeline))
    .filter((finding) => !dismiss.some((dismissal) => matchesDismissal(dismissal, finding)));
}

export function toTraceFinding(
  finding: Finding,
  { caches }: { caches: ReadonlyMap<number, CacheDescriptor> },
): TraceFinding {
  const meta = caches.get(finding.cache) as CacheDescriptor;
  const { title, evidence, details = [], fix, code } = describeFinding(finding, caches);
  const location = getDefinition(finding).getLocation?.(finding, meta) ?? meta.place;
  return {
    kind: finding.type,
    cache: meta.name,
    message: [`${title}.`, evidence, ...details, ...formatNotices(finding, meta)].join(' '),
    fix: code === undefined ? fix : `${fix}\n${code}`,
    ...(location && { place: { ...location } }),
    ...(finding.suspected && { suspected: true }),
  };
}

/** A store writes asynchronously, so it may report an error of an earlier test's cache that the trace never uses. */
function isFromUnusedCache({ type, cache }: Finding, { log }: Timeline): boolean {
  if (type !== 'store') return false;
  for (let index = log.start; index < log.end; index++) {
    if (log.getCacheId(index) === cache && log.getKind(index) !== NOTICE) return false;
  }
  return true;
}

function matchesDismissal({ kind, cache, suspected }: Dismissal, finding: TraceFinding): boolean {
  const isSuspected = finding.suspected === true;
  return (
    (kind ?? finding.kind) === finding.kind &&
    (cache ?? finding.cache) === finding.cache &&
    (suspected ?? isSuspected) === isSuspected
  );
}

/** An invalid item would dismiss every finding, and the test could then never fail. */
function checkDismissals(dismiss: readonly Dismissal[]): void {
  const example = "such as { kind: 'growth', cache: 'dayLabel' }";
  if (!Array.isArray(dismiss)) throw new TypeError(`dismiss must be an array of objects ${example}`);
  for (const dismissal of dismiss as Dismissal[]) {
    if (
      typeof dismissal !== 'object' ||
      Object.values(dismissal ?? {}).every((value) => (value ?? null) === null)
    ) {
      throw new TypeError(
        `Each item of dismiss must be an object that sets kind, cache or suspected, ${example}`,
      );
    }
    checkOptionNames(dismissal, ['kind', 'cache', 'suspected']);
    if (dismissal.kind !== undefined && !FINDING_KINDS.includes(dismissal.kind)) {
      throw new RangeError(
        `Unknown kind "${String(dismissal.kind)}". The kinds are ${FINDING_KINDS.join(', ')}`,
      );
    }
  }
}
