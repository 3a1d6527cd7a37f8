// A delete and its undo, timed in the page through the hook that a panel uses, the encoding of events included.

import type { Lens } from '../extension/e2e/harness/lens.js';
import { computeMedian, startTable } from './report.js';

const ENTRIES = 100_000;
const ROUNDS = 5;

const LRU_CACHE_SOURCE = `new LruCache({ name: 'c', maxSize: ${ENTRIES} })`;
const CASES: Record<string, [cache: string, key: string]> = {
  'LruCache, integer keys': [LRU_CACHE_SOURCE, 'index'],
  'LruCache, short strings': [LRU_CACHE_SOURCE, "'user:' + index"],
  'LruCache, strings of 150 characters': [LRU_CACHE_SOURCE, "String(index).padStart(150, 'x')"],
  'An observed lru-cache': [`observe(new LRUCache({ max: ${ENTRIES} }))`, 'index'],
  'An observed Map': ['observe(new Map())', 'index'],
};

const createPageSource = (cache: string, key: string): string => `
  import './runtime/devtools/index.ts';
  import { LruCache } from './runtime/index.ts';
  import { observe } from './runtime/adapters/index.ts';
  import { LRUCache } from 'lru-cache';

  const cache = ${cache};
  const getKey = (index) => ${key};
  for (let index = 0; index < ${ENTRIES}; index++) cache.set(getKey(index), index);

  const exchange = (message) => JSON.parse(__LRU_LENS__.exchange(JSON.stringify([{ lruLens: 1, to: 'page', ...message }])));
  const [{ source }] = exchange({ type: 'discover' });
  function send(request) {
    const batches = exchange({ source, session: 's', ...request }).filter(({ type }) => type === 'batch');
    if (batches.length > 0) exchange({ source, session: 's', type: 'ack', batch: batches.at(-1).batch });
    return batches.map(({ text }) => text).join('');
  }
  let id = 0;
  const run = (command) => send({ type: 'command', id: ++id, cache: 1, command });
  send({ type: 'connect', from: Number.MAX_SAFE_INTEGER });

  window.round = (index) => {
    const reply = run({ type: 'key', keyText: JSON.stringify(getKey(index)) });
    const key = JSON.parse(/"result":(.*)}]$/.exec(reply)[1]);
    const start = performance.now();
    run({ type: 'delete', keys: [key] });
    const wasDeleted = cache.size === ${ENTRIES - 1};
    run({ type: 'undo' });
    const ms = performance.now() - start;
    if (!wasDeleted || cache.size !== ${ENTRIES}) throw new Error('The delete or its undo did nothing');
    return ms;
  };
`;

export async function measureEditSpeed(lens: Lens): Promise<void> {
  const printRow = startTable('Delete and undo at 100,000 entries', [
    'Cache',
    'Median, ms',
    'First round, ms',
  ]);
  for (const [name, [cache, key]] of Object.entries(CASES)) {
    const page = await lens.openPage(createPageSource(cache, key));
    const times: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const index = Math.floor((ENTRIES * (round + 0.5)) / ROUNDS);
      times.push(await page.evaluate(`round(${index})`));
    }
    printRow(name, computeMedian(times).toFixed(1), times[0].toFixed(1));
    await page.close();
  }
}
