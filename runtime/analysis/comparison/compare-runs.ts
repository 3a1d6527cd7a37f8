import { NOTICE } from '../../protocol/event-codes.js';
import type { Notice } from '../../protocol/events.js';
import type { Timeline } from '../../replay/timeline.js';
import { Findings } from '../findings/findings.js';
import type { Finding } from '../findings/registry.js';
import { type NamedTotals, Totals } from '../totals/totals.js';
import { type DivergenceResult, findDivergence } from './divergence.js';
import { compareResults, type ResultComparison } from './results.js';

const EVENTS_PER_STEP = 4096;

export interface ComparedRun {
  timeline: Timeline;
  /** Its values are omitted and its keys are aliases. */
  anonymized?: boolean | undefined;
}

export interface CacheChange {
  name: string;
  /** Undefined in a run that has no cache of this name. */
  before: NamedTotals | undefined;
  after: NamedTotals | undefined;
}

export interface RunComparison {
  /** The largest change in misses first. */
  caches: CacheChange[];
  /** The findings only in the later run, and only in the earlier. They are matched by kind and cache name. */
  came: Finding[];
  went: Finding[];
  /** The findings only in the earlier run that the later one could not have shown. */
  unchecked: Finding[];
  /** Undefined if a run is anonymized. */
  results: ResultComparison | undefined;
  divergence: DivergenceResult;
}

/** Compares two runs, pairing caches by name. Yields progress from 0 to 1; neither may be trimmed meanwhile. */
export function* compareRuns(
  beforeRun: ComparedRun,
  afterRun: ComparedRun,
): Generator<number, RunComparison> {
  const [before, after] = [beforeRun.timeline, afterRun.timeline];
  const isAnonymized = Boolean(beforeRun.anonymized || afterRun.anonymized);
  const earlier = yield* scaleProgress(0, 0.2, readRun(before));
  const later = yield* scaleProgress(0.2, 0.4, readRun(after));
  const names = new Set([...later.totals.keys(), ...earlier.totals.keys()]);
  const caches = Array.from(names, (name) => ({
    name,
    before: earlier.totals.get(name),
    after: later.totals.get(name),
  }));
  const commonNames = new Set(caches.filter((cache) => cache.before && cache.after).map(({ name }) => name));
  const getMissDelta = (cache: CacheChange): number =>
    Math.abs((cache.after?.misses ?? 0) - (cache.before?.misses ?? 0));
  const findUniqueFindings = (run: Run, other: Run): Finding[] =>
    [...run.findings].filter(([id]) => !other.findings.has(id)).map(([, finding]) => finding);
  const couldRecur = ({ type, cache }: Finding): boolean => {
    const name = before.caches.get(cache)?.name ?? '';
    const totals = later.totals.get(name);
    if (!totals || totals.hits + totals.misses === 0 || (afterRun.anonymized && !beforeRun.anonymized))
      return false;
    return type !== 'stale' || later.verifiedNames.has(name);
  };
  const absent = findUniqueFindings(earlier, later);
  return {
    caches: caches.sort((a, b) => getMissDelta(b) - getMissDelta(a)),
    came: findUniqueFindings(later, earlier),
    went: absent.filter(couldRecur),
    unchecked: absent.filter((finding) => !couldRecur(finding)),
    results: isAnonymized ? undefined : yield* scaleProgress(0.4, 0.7, compareResults(before, after)),
    divergence: yield* scaleProgress(0.7, 1, findDivergence(before, after, commonNames, isAnonymized)),
  };
}

interface Run {
  totals: Map<string, NamedTotals>;
  /** By kind and cache name. */
  findings: Map<string, Finding>;
  /** The caches in which Verify found every entry current. */
  verifiedNames: Set<string | undefined>;
}

function* readRun(timeline: Timeline): Generator<number, Run> {
  const { start, end } = timeline.log;
  const [totals, findings] = [new Totals(timeline), new Findings(timeline)];
  for (let index = start; index < end; index += EVENTS_PER_STEP) {
    for (const reader of [totals, findings]) reader.update(Math.min(EVENTS_PER_STEP, end - index));
    yield (index - start) / (end - start);
  }
  const getFindingId = ({ type, cache, identity }: Finding): string =>
    `${type} ${identity ?? timeline.caches.get(cache)?.name}`;
  return {
    verifiedNames: findVerifiedNames(timeline),
    totals: totals.sumByName(),
    findings: new Map(findings.list().map((finding) => [getFindingId(finding), finding])),
  };
}

function findVerifiedNames({ log, caches }: Timeline): Run['verifiedNames'] {
  const names: Run['verifiedNames'] = new Set();
  for (let index = log.start; index < log.end; index++) {
    if (log.getKind(index) === NOTICE && (log.read(index).detail as Notice).topic === 'verified')
      names.add(caches.get(log.getCacheId(index))?.name);
  }
  return names;
}

/** Maps the progress of `work` to the range from `from` to `to`. */
function* scaleProgress<T>(from: number, to: number, work: Generator<number, T>): Generator<number, T> {
  for (let step = work.next(); ; step = work.next()) {
    if (step.done) return step.value;
    yield from + step.value * (to - from);
  }
}
