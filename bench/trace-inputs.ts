// For trace-scaling.ts: `trace-inputs.ts <accesses> <log file> <trace file>` writes both files.
import { writeFile } from 'node:fs/promises';
import { LruCache } from '../runtime/index.js';
import { recordTrace, serializeTraceInChunks } from '../runtime/trace/index.js';
import { getSkewedKey } from './skewed-keys.js';

const [count, logFile, traceFile] = process.argv.slice(2);
const accesses = Number(count);

// The keys and the capacity grow with the accesses, so no table stays small.
const keys = Array.from({ length: accesses }, (_, index) => getSkewedKey(index, accesses / 10));
await writeFile(logFile, keys.join('\n'));

const cache = new LruCache<string, number>({ name: 'bench', maxSize: accesses / 100 });
const recording = recordTrace(cache, { maxEvents: accesses * 3 });
for (const key of keys) if (cache.get(key) === undefined) cache.set(key, key.length);
await writeFile(traceFile, serializeTraceInChunks(recording.stop()));
