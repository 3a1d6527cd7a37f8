import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runSource } from '../../transform/fixtures/run-transformed.js';
import { toKeyId, toPreview } from '../raw-values.js';
import {
  ALL_FORMS,
  arbitraryImplementation,
  arbitraryWorkload,
  generateSource,
  PUBLIC_FORMS,
} from './fixtures/generate-cache.js';
import { loadClass, MODES, watchClass } from './fixtures/watch-class.js';

const RUNS = { seed: 24, numRuns: 40 };

/** A naive LRU or FIFO, newest first. */
class ReferenceCache {
  entries = [];
  counts = { hits: 0, misses: 0, evictions: 0 };

  constructor(capacity, isFifo) {
    Object.assign(this, { capacity, isFifo });
  }

  apply({ type, key, value }) {
    const entry = this.entries.find((candidate) => candidate.key === key);
    const others = this.entries.filter((candidate) => candidate !== entry);
    if (type === 'clear') Object.assign(this, new ReferenceCache(this.capacity, this.isFifo));
    if (type === 'delete') this.entries = others;
    if (type === 'get') this.counts[entry ? 'hits' : 'misses']++;
    if (type === 'put' && entry) entry.value = value;
    if (type === 'put' && !entry) this.entries.unshift({ key, value });
    if ((type === 'get' || type === 'put') && entry && !this.isFifo) this.entries = [entry, ...others];
    this.counts.evictions += this.entries.splice(this.capacity).length;
  }
}

function applyOperation(cache, { storeName }, { type, key, value }) {
  return type === 'put' ? cache[storeName](key, value) : cache[type]?.(key);
}

const toId = (key) => toKeyId(key, { kind: 'cache' });

describe.each(MODES)('through %s', (mode) => {
  const form = mode === 'observe' ? PUBLIC_FORMS : ALL_FORMS;

  /** Calls `check` after each operation, with an unwatched twin that has had the same ones. */
  function checkProperty(choices, workloadOptions, createCheck) {
    const implementations = arbitraryImplementation({ form, ...choices });
    const property = fc.property(
      implementations,
      arbitraryWorkload(workloadOptions),
      (options, { capacity, operations }) => {
        const source = generateSource(options);
        const twin = runSource(source).create(capacity);
        using watched = watchClass(() => loadClass(source, mode)(capacity));
        const check = createCheck({ options, capacity, twin, watched });
        for (const operation of [{ type: 'get', key: 'first' }, ...operations]) {
          const isDone = check(operation, () => {
            expect(applyOperation(watched.cache, options, operation)).toBe(
              applyOperation(twin, options, operation),
            );
            return watched.getState();
          });
          if (isDone) return;
        }
      },
    );
    return fc.assert(property, RUNS);
  }

  test.each([
    ['an LRU', { isFifo: [false] }],
    ['a FIFO', { isFifo: [true], className: ['Store'] }],
  ])('%s has the entries, order, counts and capacity of the reference', (_, choices) =>
    checkProperty(choices, {}, ({ options, capacity, watched }) => {
      const reference = new ReferenceCache(capacity, options.isFifo);
      return (operation, run) => {
        reference.apply(operation);
        const { entries, ...rest } = run();
        expect(entries.map(({ key, value }) => [key, value])).toEqual(
          reference.entries.map(({ key, value }) => [toId(key), toPreview(value)]),
        );
        expect(rest).toEqual({ ...reference.counts, maxSize: capacity });
        expect(options.isFifo ? ['fifo', undefined] : ['lru', undefined]).toContain(
          watched.getTarget().metadata.policy,
        );
      };
    }),
  );

  test.each(['lfu', 'two-generation', 'sieve'])(
    '%s has exact entries and counts, and is named',
    (algorithm) =>
      checkProperty(
        { algorithm: [algorithm], className: ['Store'] },
        { minCapacity: 2 },
        ({ capacity, twin, watched }) => {
          const allKeys = Array.from({ length: capacity + 3 }, (_, key) => [key, `k${key}`]).flat();
          const listKeys = () => allKeys.filter((key) => twin.has(key));
          let counts = { hits: 0, misses: 0, evictions: 0 };
          let hasHitOlderEntry = false;
          return (operation, run) => {
            const before = listKeys();
            const newest = watched.getTarget()?.order.getNewest();
            const { entries, hits, misses, evictions, maxSize, structure } = run();
            const { type, key } = operation;
            if (type === 'clear') counts = { hits: 0, misses: 0, evictions: 0 };
            if (type === 'get') counts[before.includes(key) ? 'hits' : 'misses']++;
            if (type === 'get' || type === 'put')
              counts.evictions += before.filter((old) => !twin.has(old)).length;
            expect({ hits, misses, evictions, maxSize, structure }).toEqual({ ...counts, maxSize: capacity });
            expect(new Set(entries.map((entry) => entry.key))).toEqual(new Set(listKeys().map(toId)));
            hasHitOlderEntry ||= type === 'get' && before.includes(key) && newest.key !== key;
            if (hasHitOlderEntry)
              expect(watched.getTarget().metadata).toMatchObject({ policy: algorithm, order: 'none' });
          };
        },
      ),
  );

  test.each(['get-does-not-promote', 'put-does-not-promote', 'evicts-newest', 'off-by-one'])(
    'with the bug %s, the order is the real one',
    (bug) =>
      checkProperty(
        { bug: [bug], className: ['LruCache'] },
        {},
        ({ twin, watched, capacity }) =>
          (_, run) => {
            const { entries, structure, maxSize } = run();
            expect(entries.map(({ key }) => key)).toEqual(twin.keys().map(toId));
            expect([structure, maxSize, watched.getTarget().metadata.order]).toEqual([
              undefined,
              capacity,
              'recency',
            ]);
          },
      ),
  );

  test.each([
    ['missing-back-link', {}],
    ['stale-end', { ends: ['null'] }],
    ['evicts-from-index-only', {}],
    ['evicts-from-list-only', {}],
    ['promotes-without-unlinking', { algorithm: ['list', 'array'] }],
  ])('with the bug %s, defects are reported by the first operation that breaks the list', (bug, choices) =>
    checkProperty(
      { bug: [bug], algorithm: ['list'], ...choices },
      { minCapacity: 3, types: ['get', 'put'] },
      ({ twin, watched, options }) => {
        return (operation, run) => {
          // The links are inferred from the first entries.
          if (operation.key === 'first') {
            for (const key of ['x', 'y', 'z'])
              for (const cache of [twin, watched.cache]) cache[options.storeName](key, 1);
          }
          const { structure } = run();
          expect(structure?.method).toBe(
            twin.isConsistent() ? undefined : { get: 'lookup', put: 'store' }[operation.type],
          );
          return structure !== undefined;
        };
      },
    ),
  );
});
