import { afterEach, expect, test, vi } from 'vitest';
import { collectUntil } from '../cache/fixtures/collect.js';
import { getRegisteredCaches } from '../cache/fixtures/registered-caches.js';
import { REQUEST_VERSION } from '../protocol/messages.js';
import { runTransformed } from '../transform/fixtures/run-transformed.js';
import { createAgent } from './agent.js';
import { Verifier } from './commands/verify/verifier.js';

let agent: ReturnType<typeof createAgent>;
afterEach(() => agent.stop());

const send = (type) =>
  agent.receive({
    lruLens: REQUEST_VERSION,
    to: 'page',
    source: agent.source,
    session: 'panel',
    type,
    from: 0,
  });

const createPuzzle = (name) => `export function ${name}(prices) {
  const memo = new Map();
  function best(i, options) {
    if (i >= prices.length) return 0;
    if (memo.has(i)) return memo.get(i);
    memo.set(i, Math.max(best(i + 1, options), prices[i] + best(i + options.step, options)));
    return memo.get(i);
  }
  best(0, { step: 2 });
  return new WeakRef(memo);
}`;

const countAlive = (refs) => refs.filter((ref) => ref.deref()).length;

test('the latest local table can be verified after a collection, until the panel disconnects', async () => {
  agent = createAgent(() => {});
  const { solve } = runTransformed(createPuzzle('solve')).exports;
  const refs = [solve([1, 2]), solve([1, 2, 3])];
  send('connect');
  expect(await collectUntil(() => !refs[0].deref())).toBe(true);
  const { report } = new Verifier(getRegisteredCaches().at(-1), null, 20_000);
  await vi.waitUntil(() => report.state !== 'running', { interval: 2, timeout: 30_000 });
  expect(report).toMatchObject({ checked: 3, skipped: 0, uncached: { isComplete: true } });

  refs.push(solve([4]));
  agent.flush();
  expect(await collectUntil(() => !refs[1].deref())).toBe(true);
  expect(countAlive(refs)).toBe(1);
  send('disconnect');
  expect(await collectUntil(() => countAlive(refs) === 0)).toBe(true);
});

test('no table is kept without a panel, and at most 20 with one', async () => {
  agent = createAgent(() => {}, { hold: true });
  const source = Array.from({ length: 25 }, (_, index) => createPuzzle(`solve${index}`)).join('\n');
  const { exports } = runTransformed(source);
  const solveAll = () => {
    const refs = Object.values(exports).map((solve) => solve([1]));
    agent.flush();
    return refs;
  };
  const unwatched = solveAll();
  expect(await collectUntil(() => countAlive(unwatched) === 0)).toBe(true);
  send('connect');
  const refs = solveAll();
  await collectUntil(() => countAlive(refs) <= 20);
  expect(countAlive(refs)).toBe(20);
});
