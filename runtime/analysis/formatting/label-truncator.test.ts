import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { LabelTruncator } from './label-truncator.js';

const createRange = (count) => Array.from({ length: count }, (_, index) => index);
const truncateLabels = (labels, maxLength) => {
  const abridger = new LabelTruncator(() => labels);
  return labels.map((label) => abridger.truncateLabel(label, maxLength));
};

const SHOP = 'https://shop.example.com/api/v2/catalog';
const QUERY = 'query Product($id: ID!) { product(id: $id) { id name price { amount currency } } }';
const FAMILIES = {
  'an id in the middle': (n) => `"${SHOP}/products/${6000 + n * 37}?fields=name,price&locale=en"`,
  'a category and an id': (n) => `"${SHOP}/${['toys', 'garden', 'books'][n % 3]}/products/${n >> 1}/reviews"`,
  hashes: (n) => `"${SHOP}/assets/${((n + 1) * 2654435761).toString(16).padStart(40, 'c0ffee')}.js"`,
  'GraphQL variables': (n) => JSON.stringify(JSON.stringify({ query: QUERY, variables: { id: `P${n}` } })),
  'argument lists': (n) => `searchProducts("garden furniture", "price-ascending", ${n}, true, "en-GB")`,
  objects: (n) => `list({filter: {inStock: true, brand: "Acme"}, page: ${n}, pageSize: 50, sort: "name"})`,
};

test.each(Object.entries(FAMILIES))('forty keys stay distinct in a node and in a column: %s', (_, label) => {
  for (const maxLength of [12, 25, 45])
    expect(new Set(truncateLabels(createRange(40).map(label), maxLength)).size).toBe(40);
});

test('the differing word is kept in full, with its left context', () => {
  const urls = createRange(40).map(FAMILIES['an id in the middle']);
  expect(truncateLabels(urls, 16)[1]).toBe('…/products/6037…');
  expect(truncateLabels(createRange(40).map(FAMILIES.objects), 25)[7]).toMatch(/^list\(.*page: 7/);
});

test('the tails of strings that the page truncated are aligned before comparison', () => {
  const labels = ['P9', 'P10', 'P11'].map((id) => {
    const text = `${QUERY} variables: {id: ${id}, first: 10}`;
    return `"${text.slice(0, 20)}"…"${text.slice(-70)}" (${text.length} characters)`;
  });
  expect(truncateLabels(labels, 10)).toEqual(['…{id: P9,…', '…{id: P10…', '…{id: P11…']);
});

test("a long name gives way to its call's arguments", () => {
  const calls = [499, 500].map((n) => `aFunctionWhoseNameFillsTheColumn(${n})`);
  expect(truncateLabels(calls, 14)).toEqual(['aFunctio…(499)', 'aFunctio…(500)']);
});

test("a selector's large input is folded where its other inputs tell the calls apart", () => {
  const createTodos = (done) =>
    `Array(200) [{id: 0, text: "a ] in it", done: ${done}}, {id: 1, text: "Task 1", done: false}, …]`;
  const calls = [
    `visible(${createTodos(true)}, "open") #2b56`,
    `visible(${createTodos(false)}, "open") #b4f7`,
  ];
  expect([45, 32, 20].map((maxLength) => truncateLabels(calls, maxLength)[0])).toEqual([
    'visible(Array(200) […], "open") #2b56',
    '…(Array(200) […], "open") #2b56',
    '…, "open") #2b56',
  ]);
});

test('a label with no neighbours keeps both its ends', () => {
  expect(truncateLabels([`"${SHOP}/products/6"`], 30)[0]).toMatch(/^"https:.*….*products\/6"$/);
});

test('the truncated label fits, is a subsequence of the label, and splits no character', async () => {
  const label = fc.string({ unit: fc.constantFrom(...'ab1/ ("😀'), maxLength: 60 });
  await fc.assert(
    fc.property(fc.array(label, { maxLength: 6 }), fc.integer({ min: 1, max: 40 }), (labels, maxLength) => {
      for (const [index, text] of truncateLabels(labels, maxLength).entries()) {
        expect(text.length).toBeLessThanOrEqual(maxLength);
        expect(text.isWellFormed()).toBe(true);
        expect(labels[index]).toMatch(
          new RegExp(`^${text.replaceAll('(', '\\(').replaceAll('…', '.+')}$`, 'u'),
        );
      }
    }),
    { seed: 7, numRuns: 300 },
  );
});

test('a short string that is kept has both its quotes', () => {
  const labels = createRange(8).map(
    (n) =>
      `search({page: ${n >> 2}, sort: "${['price', 'name'][n & 1]}", tag: "${['new', 'sale'][(n >> 1) & 1]}"})`,
  );
  for (const maxLength of [20, 26, 34]) {
    for (const text of truncateLabels(labels, maxLength))
      expect(text).toMatch(/"(price|name)".*"(new|sale)"/);
  }
});

test('a word that begins with an escape is kept with its backslash', () => {
  const labels = ['one', 'two'].map((word) =>
    JSON.stringify(`SELECT * FROM users WHERE\n${word} = 1 LIMIT 10`),
  );
  expect(truncateLabels(labels, 7)).toEqual(['…\\none…', '…\\ntwo…']);
});

test('a label with many rare words is not split into many short spans', () => {
  const labels = [`rows([${createRange(40).join(', ')}])`, 'rows([])'];
  const [truncated] = truncateLabels(labels, 30);
  expect(truncated.split('…').filter(Boolean).length).toBeLessThanOrEqual(3);
});
