import { expect, test } from 'vitest';
import { recordTimeline } from '../../../../runtime/analysis/calls/fixtures/histories.js';
import { targets } from '../../../../runtime/cache/registry.js';
import { memoize } from '../../../../runtime/index.js';
import { recordCaches, runLookups } from '../../fixtures/record-caches.js';
import { createViewKeyNames, getCacheKeyNames, KeyNames } from './key-names.js';

function recordKeys(keys) {
  const { timeline, meta, state } = recordCaches([100], (cache) => runLookups(cache, keys));
  const ids = [...state.getOrder()].reverse().map((slot) => state.keys[slot]);
  return { timeline, meta, ids };
}

const URLS = [4, 5, 6].map((n) => `https://shop.example.com/api/v2/catalog/products/${n}?fields=name,price`);

test('a single key, alone or in a list, is distinguished from the other keys of its cache', () => {
  const { timeline, meta, ids } = recordKeys(URLS);
  for (const names of [
    getCacheKeyNames(timeline, meta),
    createViewKeyNames(timeline, meta.id, () => [[meta, ids[2]]]),
  ]) {
    expect(names.truncateLabel(names.getFullLabel(meta, ids[2]), 13)).toBe('…/products/6…');
  }
});

test('truncated tokens keep the kinds that they have in the full label', () => {
  const cache = { name: 'get2', kind: 'function' };
  const ids = ['"a long text, 1 of 2"', '"a long text, 2 of 2"'];
  const names = new KeyNames(() => ids.map((id) => [cache, id]));
  const tokens = names.getTokens(cache, names.getFullLabel(cache, ids[0]), 12);
  expect(tokens.map(({ text, omitted = text }) => omitted).join('')).toBe(`get2(${ids[0]})`);
  expect(tokens.find(({ text }) => text.includes('1')).kind).toBe('string');
  expect(tokens.map(({ text }) => text).join('')).toBe(
    names.truncateLabel(names.getFullLabel(cache, ids[0]), 12),
  );
});

test('only keys that differ only in the part that the page truncated get an ordinal', () => {
  const padding = 'x'.repeat(200);
  const { timeline, meta, ids } = recordKeys([
    `${padding}1${padding}`,
    `${padding}2${padding}`,
    `${padding}${padding}3`,
  ]);
  const names = getCacheKeyNames(timeline, meta);
  const labels = ids.map((id) => names.getFullLabel(meta, id));
  expect(labels.map((label) => / variant \d$/.test(label))).toEqual([true, true, false]);
  expect(new Set(labels.map((label) => names.truncateLabel(label, 12))).size).toBe(3);
});

const createState = (change = {}) => ({
  ...Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`column${index}`, index])),
  ...change,
});

function recordCalls(calls, metadata = {}) {
  const select = memoize(() => 1, { name: 'select' });
  Object.assign(targets.get(select).metadata, metadata);
  const timeline = recordTimeline([select], () => {
    for (const args of calls) select(...args);
  });
  const [meta, state] = [timeline.caches.get(1), timeline.getLatestState(1)];
  const ids = [...state.getOrder()].reverse().map((slot) => state.keys[slot]);
  const getLabels = (visibleIds, maxLength) => {
    const names = createViewKeyNames(timeline, 1, () => visibleIds.map((id) => [meta, id]));
    return visibleIds.map((id) => names.truncateLabel(names.getFullLabel(meta, id), maxLength));
  };
  return { ids, getLabels };
}

test('large objects are labelled by the property in which they differ', () => {
  const { ids, getLabels } = recordCalls(
    ['name', 'city', 'total'].map((sortBy) => [createState({ sortBy })]),
  );
  expect(getLabels(ids, 26)).toEqual(
    ['name', 'city', 'total'].map((sortBy) => expect.stringContaining(`sortBy: "${sortBy}"`)),
  );
});

test('objects that the page did not compare are labelled by the argument that differs, alike in every view', () => {
  const shared = createState();
  const calls = [1, 2, 3].map((sortBy) => [shared, createState({ sortBy }), [1], false]);
  const { ids, getLabels } = recordCalls(calls, { dependency: 'grid' });
  const expected = [1, 2, 3].map(
    (ordinal) => `select({…}, {…} variant ${ordinal}, [1] copy ${ordinal}, false)`,
  );
  expect(getLabels(ids, 60)).toEqual(expected);
  expect(getLabels(ids.slice(1), 60)).toEqual(expected.slice(1));
  expect(getLabels(ids, 22)[1]).toContain('variant 2');
});

test('a call keeps its arguments whole, and shortens the name that every row has', () => {
  const cache = { name: 'processStyleName', kind: 'function' };
  const ids = ['"--_endAdornment"', '"top"'];
  const names = new KeyNames(() => ids.map((id) => [cache, id]));
  const label = names.getFullLabel(cache, ids[0]);
  expect([27, 20].map((length) => names.truncateLabel(label, length))).toEqual([
    'process…("--_endAdornment")',
    '…("--_endAdornment")',
  ]);
});

test('keys that differ by an invisible character get distinct labels, and an emoji is not split', () => {
  const { timeline, meta, ids } = recordKeys(['ab', 'a\u200bb', 'a b', 'a\u00a0b', 'a\u202eb', '👩\u200d🚀']);
  const labels = ids.map((id) => getCacheKeyNames(timeline, meta).getFullLabel(meta, id));
  expect(labels).toEqual(['"ab"', '"a\\u200bb"', '"a b"', '"a\\u00a0b"', '"a\\u202eb"', '"👩\u200d🚀"']);
});

test('a short label of a long string shows its start, and no part of its length', () => {
  const { ids, getLabels } = recordCalls([[`template:${'x'.repeat(400)}`]]);
  expect(getLabels(ids, 20)).toEqual(['select("template:xx…']);
});
