import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createCommandDriver } from '../../devtools/commands/fixtures/command-driver.js';
import {
  ALL_FORMS,
  arbitraryImplementation,
  DEFAULT_OPTIONS,
  generateSource,
  PUBLIC_FORMS,
} from './fixtures/generate-cache.js';
import { loadClass, MODES, watchClass } from './fixtures/watch-class.js';

describe.each(MODES)('through %s', (mode) => {
  /** Returns a full cache of the keys 3, 2, 1, newest first. */
  function openCache(options, source = generateSource({ ...DEFAULT_OPTIONS, ...options })) {
    const watched = watchClass(() => loadClass(source, mode)(3));
    const { cache } = watched;
    for (const key of [1, 2, 3]) cache[options.storeName ?? 'put'](key, key * 10);
    watched[Symbol.dispose]();
    const driver = createCommandDriver(cache);
    const listEntries = () => driver.replayed().entries.map(({ key, value }) => [key, value]);
    return { cache, listEntries, ...driver };
  }

  test('each edit reaches the real cache and counts no access, and undo reverts it', () => {
    const edits = [
      [
        'set',
        { key: 2, path: [], text: '7' },
        [
          [3, 30],
          [2, 7],
          [1, 10],
        ],
      ],
      [
        'add',
        { keyText: '4', text: '40' },
        [
          [4, 40],
          [3, 30],
          [2, 20],
        ],
      ],
      [
        'delete',
        { keys: [2] },
        [
          [3, 30],
          [1, 10],
        ],
      ],
      [
        'move',
        { key: 1 },
        [
          [1, 10],
          [3, 30],
          [2, 20],
        ],
      ],
      ['clear', {}, []],
    ];
    const implementations = arbitraryImplementation({ form: mode === 'observe' ? PUBLIC_FORMS : ALL_FORMS });
    const property = fc.property(implementations, (options) => {
      const { cache, run, listEntries, replayed } = openCache(options);
      cache.get(1);
      for (const key of [2, 3]) cache.get(key);
      const expectEntries = (entries) => {
        expect(listEntries()).toEqual(entries);
        expect([cache.keys(), cache.isConsistent()]).toEqual([entries.map(([key]) => key), true]);
      };
      for (const [type, fields, entries] of edits) {
        run(type, fields);
        expectEntries(entries);
        expect(run('undo').warning).toBeUndefined();
        expectEntries([
          [3, 30],
          [2, 20],
          [1, 10],
        ]);
        expect(replayed()).toMatchObject({ hits: 3, misses: 0, evictions: 0 });
      }
      run(...edits[0]);
      expect([1, 2, 3].map((key) => cache.get(key))).toEqual([10, 7, 30]);
    });
    return fc.assert(property, { seed: 24, numRuns: 30 });
  });

  test.each(['lfu', 'sieve', 'two-generation'])(
    'undo of an addition restores what %s evicted for it',
    (algorithm) => {
      const { cache, run, listEntries } = openCache({ algorithm, className: 'Store' });
      cache.get(1);
      const before = listEntries();
      expect(() => run('move', { key: 1 })).toThrow('Store has no recency order');
      run('add', { keyText: '4', text: '40' });
      const { warning } = run('undo');
      // The generated two-generation cache has no delete method.
      if (algorithm === 'two-generation')
        expect(warning).toContain('does not support the operation that reverts it');
      else expect([warning, listEntries().toSorted()]).toEqual([undefined, before.toSorted()]);
      expect(
        listEntries()
          .map(([key]) => key)
          .toSorted(),
      ).toEqual([1, 2, 3, 4].filter((key) => cache.has(key)));
    },
  );

  test('an edit that the class has no method for is refused, and a node helper is no delete method', () => {
    const source = generateSource(DEFAULT_OPTIONS)
      .replace(/^(delete|clear)\([\s\S]*?(?=^(clear|keys)\()/gm, '')
      .replaceAll('unlink(', 'remove(');
    const { run, listEntries } = openCache({}, source);
    expect(() => run('delete', { keys: [1] })).toThrow('LruCache has no public method that deletes an entry');
    expect(() => run('clear')).toThrow('LruCache has no public method that clears it');
    expect(() => run('resize', { maxSize: 1 })).toThrow('The capacity of LruCache is set by its own code');
    expect(listEntries()).toHaveLength(3);
  });

  test('a move uses the store method if the lookup forgets to promote', () => {
    const { cache, run } = openCache({ bug: 'get-does-not-promote' });
    run('move', { key: 1 });
    expect(cache.keys()).toEqual([1, 3, 2]);
  });

  test('in a broken list only values can be edited', () => {
    const { cache, run, set } = openCache({ bug: 'missing-back-link' });
    cache.get(2);
    expect(() => run('move', { key: 1 })).toThrow('The list of LruCache is broken');
    set(2, '7');
    expect(cache.get(2)).toBe(7);
  });
});
