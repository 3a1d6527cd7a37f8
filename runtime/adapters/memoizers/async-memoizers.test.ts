import lodashMemoize from 'lodash/memoize.js';
import memoizeOne from 'memoize-one';
import pMemoize from 'p-memoize';
import { expect, test } from 'vitest';
import { markHandled } from '../../memoize/async/settlement.js';
import { calls, predictHits, recordTrace } from '../../trace/index.js';
import { observeMemoizer } from '../index.js';

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

async function record(fn, run) {
  const recording = recordTrace(fn);
  await run();
  const trace = recording.stop();
  return { trace, listed: [...calls(trace, 'load')] };
}

test.each([lodashMemoize, memoizeOne])(
  'with no plugin, settlements are unobserved and no parent is guessed',
  async (memoizer) => {
    const fn = observeMemoizer(memoizer)(async function load(n) {
      return (await n) === 0 ? 0 : (await fn(n - 1)) + 1;
    });
    const { trace, listed } = await record(fn, () => fn(2));
    expect(listed.map(({ depth, pending, unobserved }) => [depth, pending, unobserved])).toEqual(
      Array(3).fill([0, undefined, true]),
    );
    expect(predictHits(trace, 'load', [5])).toMatchObject([{ accuracy: 'estimate' }]);
  },
);

test('a promise that settled before it was handled has its value and no time, and is not modified', async () => {
  const fn = observeMemoizer(lodashMemoize)(async function load(n) {
    return n;
  });
  const { listed } = await record(fn, async () => {
    const [late] = [fn(1), fn(2)];
    await sleep(5);
    markHandled(late); // As a transformed `await` does.
    await late;
    expect(Object.getOwnPropertyNames(late)).toEqual([]);
  });
  expect(listed).toEqual([
    { label: 'load(1)', depth: 0, outcome: 'miss', value: 1 },
    { label: 'load(2)', depth: 0, outcome: 'miss', value: 'Promise', unobserved: true },
  ]);
});

test('p-memoize calls have the parent that made them, though the library runs them later', async () => {
  const fn = observeMemoizer(pMemoize)(async function load(n) {
    return n < 2 ? n : (await Promise.all([fn(n - 1), fn(n - 2)])).reduce((a, b) => a + b);
  });
  const { listed } = await record(fn, () => fn(3));
  expect(listed.map(({ label, depth, value }) => `${'.'.repeat(depth)}${label} ${value}`)).toEqual([
    'load(3) 2',
    '.load(2) 1',
    '..load(1) 1',
    '..load(0) 0',
    '.load(1) 1',
  ]);
});
