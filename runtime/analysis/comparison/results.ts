import type { Preview } from '../../protocol/events.js';
import { formatKeyLabel } from '../../protocol/key-id.js';
import type { Timeline } from '../../replay/timeline.js';
import { type Result, readResults } from './read-results.js';
import { toStableArguments, toStableKey } from './stable-key.js';
import { isPartialPreview, matchesPreview } from './unread-objects.js';

const CALLS_PER_STEP = 4096;
const MAX_CALLS = 1_000_000;
/** If a call's result keeps changing, only this many values are compared. */
const MAX_VALUES_PER_CALL = 8;

export interface DifferingResult {
  cache: string;
  label: string;
  /** Set if the earlier run's call had other arguments. */
  labelBefore?: string;
  before: Preview;
  after: Preview;
  /** The index of the event that produced the result in the later run. */
  index: number;
}

export interface ResultComparison {
  /** In the later run's computation order, so an input precedes its dependents. */
  differing: DifferingResult[];
  /** How many distinct calls have a result in both runs, and how many of those agree only as far as their previews go. */
  comparedCount: number;
  partialCount: number;
  /** How many distinct calls of the later run have no identifiable counterpart. */
  unmatchedCount: number;
  /** For each function whose last outermost call has no counterpart: the last outermost calls, if their results differ. */
  finalResults: DifferingResult[];
  /** Whether a run has more than MAX_CALLS distinct calls. */
  isTruncated: boolean;
}

/** The successive results of one call, or of one key. */
interface Series {
  results: Result[];
  keyId: string | undefined;
}

class RunResults {
  readonly byArguments = new Map<string, Series>();
  readonly byKey = new Map<string, Series>();
  /** The distinct calls that only their key identifies, or nothing. */
  readonly otherCalls = new Map<string, Series>();
  /** By cache name. */
  readonly finalCalls = new Map<string, Result>();
  isTruncated = false;

  add(result: Result): void {
    const { meta, args, key } = result;
    const stableKey = key === undefined ? undefined : toStableKey(key);
    const keyId = stableKey?.isExact ? `${meta.name}\n${stableKey.id}` : undefined;
    const { id, isExact } = toStableArguments(args, meta);
    if (isExact) this.#append(this.byArguments, `${meta.name}\n${id}`, result, keyId);
    else if (key !== undefined) this.#append(this.otherCalls, keyId ?? `${meta.id}\n${key}`, result, keyId);
    if (keyId !== undefined) this.#append(this.byKey, keyId, result, keyId);
    if (result.isOutermost) this.finalCalls.set(meta.name, result);
  }

  #append(seriesById: Map<string, Series>, id: string, result: Result, keyId: string | undefined): void {
    const series = seriesById.get(id);
    if (series) {
      series.keyId ??= keyId;
      const { results } = series;
      if (results.length < MAX_VALUES_PER_CALL && results.at(-1)?.value !== result.value)
        results.push(result);
    } else if (seriesById.size < MAX_CALLS) seriesById.set(id, { results: [result], keyId });
    else this.isTruncated = true;
  }
}

function toDifferingResult(before: Result, after: Result): DifferingResult {
  const { meta, args, value, index } = after;
  return { cache: meta.name, label: formatKeyLabel(meta, args), before: before.value, after: value, index };
}

/** Returns the names of the caches that give one call different keys in the two runs. */
function findRekeyedCaches(earlier: RunResults, later: RunResults): Set<string> {
  const names = new Set<string>();
  for (const [id, { keyId, results }] of later.byArguments) {
    const earlierKeyId = earlier.byArguments.get(id)?.keyId;
    if (keyId !== undefined && earlierKeyId !== undefined && keyId !== earlierKeyId)
      names.add(results[0].meta.name);
  }
  return names;
}

/** Yields each series of the later run, with its counterpart: by arguments, or else by key if keys mean the same. */
function* pairSeries(earlier: RunResults, later: RunResults): Generator<[Series | undefined, Series]> {
  const rekeyedCaches = findRekeyedCaches(earlier, later);
  const pairedKeyIds = new Set<string>();
  for (const calls of [later.byArguments, later.otherCalls]) {
    for (const [id, series] of calls) {
      const { keyId = '', results } = series;
      const counterpart = calls === later.byArguments ? earlier.byArguments.get(id) : undefined;
      const canPairByKey = earlier.byKey.has(keyId) && !rekeyedCaches.has(results[0].meta.name);
      if (counterpart || !canPairByKey) yield [counterpart, series];
      else if (!pairedKeyIds.has(keyId)) yield [earlier.byKey.get(keyId), later.byKey.get(keyId) ?? series];
      if (canPairByKey) pairedKeyIds.add(keyId);
    }
  }
}

/**
 * Compares the results of calls with equal arguments, so that a change of the key hides none. A call with several
 * successive results differs if they differ at any index that both runs reached.
 */
export function* compareResults(before: Timeline, after: Timeline): Generator<number, ResultComparison> {
  const [earlier, later] = [new RunResults(), new RunResults()];
  for (const done of readResults(before, (result) => earlier.add(result))) yield done / 2;
  for (const done of readResults(after, (result) => later.add(result))) yield (1 + done) / 2;
  const counts = { comparedCount: 0, partialCount: 0, unmatchedCount: 0 };
  const differing: DifferingResult[] = [];
  const finalResults: DifferingResult[] = [];
  for (const [counterpart, { results }] of pairSeries(earlier, later)) {
    counts[counterpart ? 'comparedCount' : 'unmatchedCount']++;
    if ((counts.comparedCount + counts.unmatchedCount) % CALLS_PER_STEP === 0) yield 1;
    if (!counterpart) {
      const { meta, args } = results[0];
      const [from, to] = [earlier.finalCalls.get(meta.name), later.finalCalls.get(meta.name)];
      if (from && to?.args === args && !matchesPreview(from.value, to.value))
        finalResults.push({
          ...toDifferingResult(from, to),
          labelBefore: formatKeyLabel(from.meta, from.args),
        });
      continue;
    }
    const position = counterpart.results.findIndex(
      ({ value }, index) => index < results.length && !matchesPreview(value, results[index].value),
    );
    if (position >= 0) differing.push(toDifferingResult(counterpart.results[position], results[position]));
    else if ([results[0], counterpart.results[0]].some(({ value }) => isPartialPreview(value)))
      counts.partialCount++;
  }
  differing.sort((a, b) => a.index - b.index);
  return { ...counts, differing, finalResults, isTruncated: earlier.isTruncated || later.isTruncated };
}
