import { expect, test } from 'vitest';
import { LIBRARIES } from '../../../adapters/fixtures/cache-libraries.js';
import { observe } from '../../../adapters/index.js';
import {
  FIFO,
  LFU,
  LINKED_LRU,
  MAP_LRU,
  plantBug,
  runClass,
  runWorkload,
  SIEVE,
  TWO_GENERATIONS,
} from '../fixtures/lru-classes.js';
import { recordFindings } from '../fixtures/record-findings.js';

/** Uses key 1 again before key 3 evicts, and returns whether key 1 survived. */
const useAgainBy = (method) => (cache) => {
  cache.put(1, 1);
  cache.put(2, 2);
  cache[method](1, 10);
  cache.put(3, 3);
  return cache.get(1) !== -1;
};

test.each([
  ['a list', 'put', 9, LINKED_LRU, 'this.unlink(existing); this.link(existing);'],
  ['a list', 'get', 3, LINKED_LRU, 'this.unlink(node); this.link(node);'],
  ['a Map', 'put', 9, MAP_LRU, 'if (this.map.has(key)) this.map.delete(key);'],
  ['a Map', 'get', 3, MAP_LRU, 'this.map.delete(key); this.map.set(key, value);'],
])(
  'on %s, a %s that does not promote is named with line %i, and promoting cures it',
  (_, method, line, source, promotion) => {
    const broken = runClass(plantBug(source, promotion), 2, useAgainBy(method));
    expect(broken).toMatchObject({
      result: false,
      found: [
        {
          kind: 'eviction-order',
          place: { file: 'app.js', line },
          message: expect.stringContaining(
            `It evicted 1, although 2 was used less recently. ${method}(1) on line ${line}`,
          ),
          fix: expect.stringContaining(`In ${method}(), move the entry to the newest end`),
        },
      ],
    });
    expect(broken.found[0].suspected).toBeUndefined();
    expect(runClass(source, 2, useAgainBy(method))).toMatchObject({ result: true, found: [] });
  },
);

test('an eviction from the newest end blames the put that chose the entry', () => {
  const { found } = runClass(
    plantBug(LINKED_LRU, 'old = this.tail.prev', 'old = this.head.next'),
    4,
    runWorkload,
  );
  expect(found).toMatchObject([
    { kind: 'eviction-order', place: { line: 9 }, fix: expect.stringContaining('opposite') },
  ]);
});

test.each(Object.entries({ LINKED_LRU, MAP_LRU, FIFO, LFU, SIEVE, TWO_GENERATIONS }))(
  'a healthy %s class has no finding',
  (_, source) => {
    const { found, trace, cacheId } = runClass(source, 4, runWorkload);
    expect(
      [...trace.events].filter((event) => event.cacheId === cacheId && event.kind === 'eviction').length,
    ).toBeGreaterThan(20);
    expect(found).toEqual([]);
  },
);

test.each(LIBRARIES)('%s has no finding', (_, { make }) => {
  const found = recordFindings(() => {
    const cache = observe(
      make(4, 0, () => {}),
      { name: 'c' },
    );
    runWorkload({ get: (key) => cache.get(key) ?? -1, put: (key, value) => cache.set(key, value) });
  });
  expect(found).toEqual([]);
});

test('an observed Map is suspected only if its code promotes some uses and not others', () => {
  const findKinds = ({ promotesOnGet, promotesOnPut }) =>
    recordFindings(() => {
      const map = observe(new Map(), { name: 'c' });
      const get = (key) => {
        const value = map.get(key);
        if (value !== undefined && promotesOnGet && map.delete(key)) map.set(key, value);
        return value ?? -1;
      };
      const put = (key, value) => {
        if (promotesOnPut) map.delete(key);
        if (map.set(key, value).size > 4) map.delete(map.keys().next().value);
      };
      runWorkload({ get, put });
    }).map(({ kind, suspected }) => [kind, suspected]);
  expect(findKinds({ promotesOnGet: true, promotesOnPut: false })).toEqual([['eviction-order', true]]);
  expect(findKinds({ promotesOnGet: true, promotesOnPut: true })).toEqual([]);
  expect(findKinds({ promotesOnGet: false, promotesOnPut: false })).toEqual([]);
});
