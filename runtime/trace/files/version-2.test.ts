// The sample is a trace file of version 2, for one run of this program under the plugin. It is frozen: never
// record it again.
//
//   ways(4, 'x');       // a hand-written table, keyed by its first argument, with base cases below 2
//   tiles.set('a', 'abc').set('b', 'de').set('c', 'f');    // maxWeight 5, weighed by length
//   await load(1);      // memoized; it awaits, then calls load(0), which gives 'root'

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { calls, parseTrace } from '../index.js';
import { getTraceContent } from '../trace.js';

test('a trace file of version 2 is read completely', async () => {
  const trace = await parseTrace(readFileSync(new URL('samples/version-2.jsonl', import.meta.url)));
  const { timeline } = getTraceContent(trace);
  const listCalls = (name) =>
    Array.from(
      calls(trace, name),
      ({ depth, label, outcome, value }) => `${depth} ${label} ${outcome} ${value}`,
    );
  const tiles = [...timeline.caches.values()].find(({ name }) => name === 'tiles');
  expect(trace.warnings).toEqual([]);
  expect(listCalls('ways')).toEqual([
    '0 ways(4, "x") miss 5',
    '1 ways(3, "x") miss 3',
    '2 ways(2, "x") miss 2',
    '3 ways(1, "x") base 1',
    '3 ways(0, "x") base 1',
    '2 ways(1, "x") base 1',
    '1 ways(2, "x") hit 2',
  ]);
  expect(listCalls('load')).toEqual(['0 load(1) miss "root"', '1 load(0) miss "root"']);
  expect(tiles).toMatchObject({ maxWeight: 5, place: { file: 'app.js', line: 8 } });
  expect(timeline.getLatestState(tiles.id)).toMatchObject({ size: 2, weight: 3, evictions: 1 });
});
