import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { LruCache } from '../../index.js';
import { bundle, runNode } from '../../memoize/fixtures/run-node.js';
import { splitBytes } from '../files/byte-source.js';
import { lruHits, recordTrace, serializeTrace } from '../index.js';
import { readTraceOrSizeLog, sizeLog, sizeTrace } from './index.js';

const KEYS = Array.from(
  { length: 200_000 },
  (_, index) => `k${Math.floor(9000 ** ((index * index * 0.6180339) % 1))}`,
);
const createStream = (content, size) => Readable.from(splitBytes(Buffer.from(content), size));

test('a stream gives the curve that the whole list gives, and the smallest size for each goal', async () => {
  const progress = [];
  const text = KEYS.join('\n');
  const sizing = await sizeLog(createStream(text, 50_001), {}, (update) => void progress.push(update));
  const sizes = Array.from({ length: 9002 }, (_, size) => size);
  const hits = lruHits(KEYS, sizes);
  expect(sizes.map((size) => sizing.predictHits(size).hits)).toEqual(hits);
  expect(sizing).toMatchObject({
    accesses: 200_000,
    distinctKeys: new Set(KEYS).size,
    possibleHits: hits.at(-1),
  });
  expect(sizing.goals.map(({ size }) => size)).toEqual(
    [0.9, 0.95, 0.99].map((ratio) => hits.findIndex((update) => update >= ratio * hits.at(-1))),
  );
  expect(progress.at(-1)).toEqual({ bytes: text.length, accesses: 200_000 });
});

test('a stream may be gzipped and come a byte at a time; a corrupt or truncated one is rejected', async () => {
  const zipped = Buffer.concat([gzipSync('é\nb\n'), gzipSync('é\n')]);
  expect(await sizeLog(createStream(zipped, 1))).toMatchObject({ accesses: 3, possibleHits: 1 });
  await expect(sizeLog(createStream(zipped.subarray(0, -9), 1))).rejects.toThrow(/truncated/);
  zipped[zipped.length - 6] ^= 1;
  await expect(sizeLog(createStream(zipped, 1))).rejects.toThrow(/incorrect data check/);
  expect(await sizeLog(Readable.from([]))).toMatchObject({ accesses: 0, goals: [] });
});

test('a trace and a log of the same accesses are told apart, and get the same sizes', async () => {
  const keys = KEYS.slice(0, 2000);
  const cache = new LruCache({ name: 'c', maxSize: 10 });
  const recording = recordTrace(cache);
  for (const key of keys) if (!cache.get(key)) cache.set(key, 1);
  const { trace } = await readTraceOrSizeLog(createStream(serializeTrace(recording.stop()), 999));
  const { log } = await readTraceOrSizeLog(createStream(keys.join('\n'), 999));
  const { predictHits: _, countsBothGenerations, ...summary } = sizeTrace(trace, 'c');
  expect(countsBothGenerations).toBeUndefined();
  expect([log.goals.length, log]).toMatchObject([3, summary]);
});

test('long keys do not keep the text of their file alive', () => {
  const code = bundle(`
    import { setFlagsFromString } from 'node:v8';
    import { runInNewContext } from 'node:vm';
    import { parseAccessLog } from './trace/index.ts';
    setFlagsFromString('--expose-gc');
    const used = () => (runInNewContext('gc')(), process.memoryUsage().heapUsed);
    const bytes = Buffer.alloc(20e6, ' ');
    for (let at = 0; at < 1000; at++) bytes.write('\\nhttps://shop.example.com/products/' + at + ',', at * 20e3);
    const before = used();
    const keys = await parseAccessLog(bytes, { column: 0 });
    console.log(keys.length, used() - before < bytes.length / 4);
  `);
  expect(runNode(code).stdout).toBe('1000 true\n');
});
