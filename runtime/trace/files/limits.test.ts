import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { LruCache } from '../../index.js';
import { parseAccessLog, parseTrace, recordTrace, serializeTrace, stateAt } from '../index.js';
import { LineReader } from './line-reader.js';

vi.mock(import('./limits.js'), async (original) => {
  const limits = await original();
  return { ...limits, LIMITS: { ...limits.LIMITS, bytes: 2 ** 26, caches: 150 } };
});

const MEBIBYTE = `${'k'.repeat(1023)}\n`.repeat(1024);
const OVER = 'The decompressed file exceeds the limit';

/** How many mebibytes of lines were read before the rejection. */
async function readUntilRefused(file) {
  let lines = 0;
  const read = async () => {
    for await (const block of new LineReader(file).readBlocks()) lines += block.lines.length;
  };
  await expect(read()).rejects.toThrow(OVER);
  return lines / 1024;
}

const joined = (mebibytes) => Buffer.concat(Array(mebibytes).fill(gzipSync(MEBIBYTE)));

test.each([
  ['one archive', () => gzipSync(MEBIBYTE.repeat(65))],
  ['joined archives, whose last field gives a small size', () => joined(200)],
])('a gzip bomb is rejected before it is read: %s', async (_name, make) => {
  expect(await readUntilRefused(make())).toBeLessThan(16);
});

test('a gzip bomb after incompressible data is rejected at the limit', async () => {
  const file = Buffer.concat([gzipSync(MEBIBYTE.repeat(8), { level: 0 }), joined(57)]);
  expect(await readUntilRefused(file)).toBeLessThanOrEqual(64);
});

test('a file that only starts like a bomb is read', async () => {
  const file = Buffer.concat([joined(10), gzipSync(MEBIBYTE, { level: 0 })]);
  expect(await parseAccessLog(file)).toHaveLength(11 * 1024);
});

test('a recording takes caches past the limit of the registry, and stops at that of a file', async () => {
  const recording = recordTrace();
  for (let n = 0; n < 150; n++) new LruCache({ name: 'c' }).set(n, n);
  expect(recording.full).toBe(false);
  new LruCache({ name: 'c' }).set(150, 150);
  const text = serializeTrace(recording.stop());
  const trace = await parseTrace(text);
  expect(trace.warnings).toEqual(['The recording stopped at its limit, after 300 events.']);
  expect(stateAt(trace, 150).entries).toMatchObject([{ label: '149' }]);

  const [header, first, ...rest] = text.split('\n');
  const oneMore = [header, first.replace('"id":1,', '"id":151,'), first, ...rest].join('\n');
  await expect(parseTrace(oneMore)).rejects.toThrow('Line 152: the trace exceeds the limit of 150 caches.');
});
