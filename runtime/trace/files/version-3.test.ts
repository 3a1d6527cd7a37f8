// The sample is a trace file of version 3, for one run of this program under the command. It is frozen: never
// record it again.
//
//   const list = [1]; sum(list); list.push(2); sum(list);  // memoized by identity
//   try { size(1); } catch {}  // a hand-written table whose function throws a TypeError
//   load('a');                 // a hand-written table of promises, which nothing awaits

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { calls, parseTrace } from '../index.js';

test('a trace file of version 3 is read completely', async () => {
  const trace = await parseTrace(readFileSync(new URL('samples/version-3.jsonl', import.meta.url)));
  expect(trace.warnings).toEqual([]);
  expect([...calls(trace, 'sum')]).toEqual([
    { label: 'sum([1])', depth: 0, outcome: 'miss', value: 1 },
    { label: 'sum([1, 2])', depth: 0, outcome: 'hit', value: 1 },
  ]);
  expect([...calls(trace, 'size')]).toEqual([{ label: 'size(1)', depth: 0, outcome: 'miss', threw: true }]);
  expect([...calls(trace, 'load')]).toEqual([
    { label: 'load("a")', depth: 0, outcome: 'miss', value: 'Promise', unobserved: true },
  ]);
});
