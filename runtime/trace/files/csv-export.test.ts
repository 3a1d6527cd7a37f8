import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { runToEnd } from '../../analysis/sizing/run-to-end.js';
import { LruCache } from '../../index.js';
import { replayLog } from '../access-log/log-timeline.js';
import { readAccessLog } from '../access-log/read-access-log.js';
import { recordTrace } from '../index.js';
import { getTraceContent } from '../trace.js';
import { writeEntriesCsv, writeEventsCsv } from './csv-export.js';

const joinChunks = (chunks) => Array.from(chunks, ({ text }) => text).join('');
const parseRows = (chunks) => Papa.parse(joinChunks(chunks), { header: true, skipEmptyLines: true }).data;

test('entries and events come out as tables, with numbers left as numbers', () => {
  const cache = new LruCache({ name: 'c', maxSize: 2 });
  const recording = recordTrace(cache);
  cache.set('a,"b"', -5);
  cache.set(2, [1, 2]);
  cache.get('a,"b"');
  const { timeline } = getTraceContent(recording.stop());
  expect(parseRows(writeEntriesCsv(timeline, 1, timeline.getLatestState(1), {}))).toMatchObject([
    { position: '1', key: '"a,\\"b\\""', value: '-5', hits: '1' },
    { position: '2', key: '2', hits: '0' },
  ]);
  expect(parseRows(writeEventsCsv(timeline, {})).map((row) => `${row.sequence} ${row.kind}`)).toEqual([
    '1 put',
    '2 put',
    '3 hit',
  ]);
});

test('no cell becomes a formula, whichever separator the spreadsheet expects', async () => {
  const keys = ['=1+1', '+1', '-1+1', '@SUM(A1)', '＝1', 'a;=1+1', 'a; "=1'];
  const log = await readAccessLog(keys.join('\n'), { wholeLine: true });
  const timeline = runToEnd(replayLog(log, ' =name\n=1', 10));
  const entries = () => writeEntriesCsv(timeline, 1, timeline.getLatestState(1), {});
  expect(parseRows(entries()).at(-1).key).toBe("'=1+1");
  for (const text of [joinChunks(entries()), joinChunks(writeEventsCsv(timeline, {}))]) {
    expect(text).not.toMatch(/(^|[,;\t])[" ]*[=+\-@＝]/m);
  }
});
