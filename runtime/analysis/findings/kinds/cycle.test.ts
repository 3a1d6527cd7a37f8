import { describe, expect, test } from 'vitest';
import { memoize } from '../../../index.js';
import { CALL, MISS, PENDING, RETURN, THROW } from '../../../protocol/event-codes.js';
import { createScriptedTimeline } from '../../calls/fixtures/histories.js';
import { Findings } from '../findings.js';
import { analyzeProgram, FORMS } from '../fixtures/programs.js';
import { recordFindings, repeat } from '../fixtures/record-findings.js';

describe.each(['memoize', 'lodash', 'table'])('as a %s', (form) => {
  const run = (recursion) => analyzeProgram(FORMS[form](recursion));

  test('a cycle is listed, and distinguished from a recursion that is merely deep', () => {
    const cyclic = run({ parameters: 'n', body: '1 + f((2 * n) % 7)', call: 'f(8)' });
    expect(cyclic.found).toMatchObject([
      { kind: 'cycle', message: expect.stringContaining('. f(2) → f(4) → f(1) → f(2). ') },
    ]);
    const deep = run({ parameters: 'n', body: '1 + f(n + 1)', call: 'f(1)' });
    expect([deep.result.name, deep.found]).toEqual(['RangeError', []]);
  });
});

test('a cycle through two functions is listed in full', () => {
  const a = memoize((n) => b(n), { name: 'a' });
  const b = memoize((n) => a(n), { name: 'b' });
  expect(recordFindings(() => expect(() => a(1)).toThrow(RangeError))).toMatchObject([
    { kind: 'cycle', message: expect.stringContaining('a(1) → b(1) → a(1)') },
  ]);
});

test('a cycle of async calls is found, though its overflow is a rejection and nothing throws', () => {
  const createCallEnd = (flags) =>
    createScriptedTimeline([
      ...repeat(300, (depth) => ({ code: MISS | CALL, key: depth % 2, depth })),
      { code: RETURN | CALL | flags, key: 1, depth: 299 },
    ]);
  expect(new Findings(createCallEnd(PENDING)).update().list()).toMatchObject([
    { type: 'cycle', repetitions: 149 },
  ]);
  expect(new Findings(createCallEnd(0)).update().list()).toEqual([]);
});

test.each([
  ['RangeError: Infinite recursion: f(0) → f(1) → f(0)', ['cycle']],
  ['RangeError: Endless recursion: f(0) → f(1) → f(0)', ['cycle']],
  ['RangeError: out of range', []],
])('a repeating stack that throws "%s" has the findings %j', (value, expected) => {
  const timeline = createScriptedTimeline([
    ...repeat(300, (depth) => ({ code: MISS | CALL, key: depth % 2, depth })),
    { code: THROW | CALL, key: 1, depth: 299, value },
  ]);
  expect(
    new Findings(timeline)
      .update()
      .list()
      .map(({ type }) => type),
  ).toEqual(expected);
});

test.each([
  [1, 'f(0) calls itself'],
  [3, 'f(0) calls itself through f(1) and f(2)'],
  [20, 'f(0) calls itself through f(1) and 18 other calls'],
])('the title of a cycle of %d calls names its first calls', (length, expected) => {
  const f = memoize((n) => f((n + 1) % length), { name: 'f' });
  const [{ message }] = recordFindings(() => expect(() => f(0)).toThrow(RangeError));
  expect(message.split('. ')[0]).toBe(`Infinite recursion: ${expected}`);
});
