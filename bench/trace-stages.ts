// One run of trace-scaling.ts: `trace-stages.ts <pipeline> <warm-up file> <file>` prints its stages as JSON.
import { readFileSync } from 'node:fs';
import { buildReport, collectWorkload, runToEnd, SizeModel } from '../runtime/analysis/sizing/index.js';
import { LruCache } from '../runtime/index.js';
import type { CacheDescriptor } from '../runtime/protocol/index.js';
import { readAccessLog, replayLog } from '../runtime/trace/access-log/index.js';
import {
  lruHits,
  optimalHits,
  parseAccessLog,
  parseTrace,
  serializeTraceInChunks,
} from '../runtime/trace/index.js';

export interface Stage {
  name: string;
  /** Of processor time, the collector's threads included. */
  milliseconds: number;
  /** The peak RSS so far, minus the RSS before the first stage. */
  peakBytes: number;
}

export type Pipeline = keyof typeof PIPELINES;

type StageTimer = <T>(name: string, work: () => T | Promise<T>) => Promise<T>;

/** The cache holds one entry for this many accesses, which is a tenth of the keys. */
const ACCESSES_PER_ENTRY = 100;

function replayOnce(keys: string[], maxSize: number): number {
  const cache = new LruCache<string, true>({ name: 'replay', maxSize });
  for (const key of keys) if (cache.get(key) === undefined) cache.set(key, true);
  return cache.info().hits;
}

const PIPELINES = {
  async library(file: string, timeStage: StageTimer): Promise<void> {
    const keys = await timeStage('parseAccessLog', () => parseAccessLog(readFileSync(file)));
    const size = keys.length / ACCESSES_PER_ENTRY;
    const sizes = Array.from({ length: size * 10 + 1 }, (_, index) => index);
    const curve = await timeStage('lruHits, every size', () => lruHits(keys, sizes));
    await timeStage('optimalHits, one size', () => optimalHits(keys, [size]));
    const hits = await timeStage('replay', () => replayOnce(keys, size));
    if (hits !== curve[size]) throw new Error(`The curve has ${curve[size]} hits, but the cache had ${hits}`);
  },

  async panel(file: string, timeStage: StageTimer): Promise<void> {
    const timeline = await timeStage("The panel's import of a log", async () => {
      const log = await readAccessLog(readFileSync(file), {});
      return runToEnd(replayLog(log, 'log', { maxSize: log.accessCount / ACCESSES_PER_ENTRY }));
    });
    const meta = timeline.caches.get(1) as CacheDescriptor;
    await timeStage('The Sizing view, with the optimum', () =>
      buildReport(new SizeModel(runToEnd(collectWorkload(timeline, meta)))),
    );
  },

  async trace(file: string, timeStage: StageTimer): Promise<void> {
    const trace = await timeStage('parseTrace', () => parseTrace(readFileSync(file)));
    await timeStage('serializeTraceInChunks', () =>
      Iterator.from(serializeTraceInChunks(trace)).reduce(
        (length, chunk) => length + Buffer.byteLength(chunk),
        0,
      ),
    );
  },
};

const [pipeline, warmUpFile, file] = process.argv.slice(2) as [Pipeline, string, string];
await PIPELINES[pipeline](warmUpFile, async (_name, work) => work());
globalThis.gc?.();
const before = process.memoryUsage.rss();
const stages: Stage[] = [];
await PIPELINES[pipeline](file, async (name, work) => {
  globalThis.gc?.();
  const start = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(start);
  const milliseconds = (user + system) / 1000;
  stages.push({ name, milliseconds, peakBytes: process.resourceUsage().maxRSS * 1024 - before });
  return result;
});
console.log(JSON.stringify(stages));
