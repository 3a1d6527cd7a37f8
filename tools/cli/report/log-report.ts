// A log is streamed, so its findings come from its total counts, with the thresholds of the live detectors.
import { type Finding, isGrowth, isLoop } from '../../../runtime/analysis/findings/index.js';
import { runToEnd } from '../../../runtime/analysis/sizing/index.js';
import type { CacheDescriptor } from '../../../runtime/protocol/index.js';
import { type LogSizing, replayLog, toTrace } from '../../../runtime/trace/access-log/index.js';
import type { Trace } from '../../../runtime/trace/index.js';
import { createFindingReport } from './finding-report.js';
import { type Report, toSizing } from './report.js';

/** Every log's cache has this name, so that a comparison pairs two logs. */
const NAME = 'log';
const META: CacheDescriptor = {
  id: 1,
  name: NAME,
  kind: 'cache',
  library: NAME,
  source: { id: 1, kind: 'file', label: '' },
};

function getFindings(log: LogSizing, size: number): Finding[] {
  const { accesses, distinctKeys, possibleHits, evictedKeys, finalEntryCount } = log;
  const { hits, misses } = log.predictHits(size);
  if (size === Infinity) {
    return isGrowth(finalEntryCount, hits, misses)
      ? [{ type: 'growth', cache: META.id, size: finalEntryCount, hits, misses }]
      : [];
  }
  const recomputations = possibleHits - hits;
  if (!isLoop(accesses, recomputations, evictedKeys)) return [];
  const evidence = {
    accesses,
    misses,
    recomputations,
    keyCount: evictedKeys,
    wastedTime: Number.NaN,
    examples: [],
  };
  return [{ type: 'thrashing', cache: META.id, ...evidence, maxSize: size, workingSetSize: distinctKeys }];
}

/** @param size The `size` option with which `log` was read. The default is no limit. */
export function createLogReport(log: LogSizing, name: string, size: number | undefined): Report {
  const limit = size ?? Infinity;
  const { hits, misses } = log.predictHits(limit);
  const { evictions } = log;
  return {
    name,
    kind: 'log',
    caches: [{ name: NAME, library: NAME, hits, misses, evictions, sizing: toSizing(log, size) }],
    findings: getFindings(log, limit).map((finding) =>
      createFindingReport(finding, new Map([[META.id, META]])),
    ),
    warnings: [...log.warnings],
  };
}

/** Replays the retained first steps of a log on a cache of `maxSize`. */
export function replayStart({ start }: LogSizing, maxSize: number): Trace {
  return toTrace({ timeline: runToEnd(replayLog(start, NAME, { maxSize })) });
}
