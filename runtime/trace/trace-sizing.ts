import { collectWorkload } from '../analysis/sizing/collect-workload.js';
import { checkSizes, checkWeights } from '../analysis/sizing/key-hits.js';
import { runToEnd } from '../analysis/sizing/run-to-end.js';
import { SizeModel, type SizePrediction } from '../analysis/sizing/size-model.js';
import { type SizeSummary, summarizeModel } from '../analysis/sizing/size-summary.js';
import type { Measure } from '../analysis/sizing/workload.js';
import { writeAccessIds } from './files/id-export.js';
import { findCache } from './files/trace-content.js';
import { getTraceContent, type Trace } from './trace.js';

/**
 * The hits and misses that a recorded cache would have had at each size. A recursive function is simulated
 * from its recorded calls, since its accesses depend on the size.
 *
 * @param cache Its name; or its id, where caches share a name.
 */
export function predictHits(trace: Trace, cache: string | number, sizes: Iterable<number>): SizePrediction[] {
  const checked = checkSizes(sizes);
  const model = createSizeModel(trace, cache, 'size');
  return checked.map((size) => model.predictHits(size));
}

/** As `predictHits`, at each `maxWeight`, for a cache that has one or a log with sizes. Its `maxSize` stays as it was. */
export function predictHitsByWeight(
  trace: Trace,
  cache: string | number,
  limits: Iterable<number>,
): SizePrediction[] {
  const checked = checkWeights(limits, 'limits');
  const model = createSizeModel(trace, cache, 'weight');
  if (model.measure === 'weight') return checked.map((limit) => model.predictHits(limit));
  throw new RangeError(
    `The cache ${JSON.stringify(cache)} has no maxWeight, so its entries were not weighed`,
  );
}

/** What `sizeLog` gives for a log. A cache with a `maxWeight` is sized by weight. */
export function sizeTrace(trace: Trace, cache: string | number): SizeSummary {
  const { maxWeight } = findCache(getTraceContent(trace).timeline, cache);
  return summarizeModel(createSizeModel(trace, cache, maxWeight === undefined ? 'size' : 'weight'));
}

function createSizeModel(trace: Trace, cache: string | number, measure: Measure): SizeModel {
  const { timeline } = getTraceContent(trace);
  return new SizeModel(runToEnd(collectWorkload(timeline, findCache(timeline, cache))), undefined, measure);
}

/** Returns a cache's accesses as one decimal id per line, the format of libCacheSim and Caffeine's simulator. */
export function serializeAccessIds(trace: Trace, cache: string | number): string {
  const { timeline } = getTraceContent(trace);
  return Array.from(writeAccessIds(timeline, findCache(timeline, cache).id), ({ text }) => text).join('');
}
