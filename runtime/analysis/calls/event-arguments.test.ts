import lodashMemoize from 'lodash/memoize.js';
import { expect, test } from 'vitest';
import { observeMemoizer } from '../../adapters/index.js';
import { getKindName } from '../../protocol/event-codes.js';
import { getPartLabels } from '../../protocol/key-id.js';
import { recordTrace } from '../../trace/index.js';
import { getTraceContent } from '../../trace/trace.js';
import { findEventArguments } from './event-arguments.js';

async function listEvents(fn, run) {
  const recording = recordTrace(fn);
  await run();
  const { log } = getTraceContent(recording.stop()).timeline;
  return Array.from({ length: log.length }, (_, offset) => {
    const index = log.start + offset;
    const args = findEventArguments(log, index);
    return args === undefined ? [] : `${getKindName(log.getKind(index))} ${getPartLabels(args)}`;
  }).flat();
}

test('each event of nested calls that share a key has the arguments of its own call', async () => {
  const f = observeMemoizer(lodashMemoize)((i, j) => (j > 0 ? f(i, j - 1) : i));
  expect(await listEvents(f, () => [f(9, 1), f(9, 5)])).toEqual([
    'miss 9,1',
    'miss 9,0',
    'put 9,0',
    'return 9,0',
    'put 9,1',
    'return 9,1',
    'hit 9,5',
  ]);
});

test('a call whose key is its argument has no other arguments', async () => {
  const f = observeMemoizer(lodashMemoize)((n) => n && f(n - 1));
  expect(await listEvents(f, () => f(2))).toEqual([]);
});
