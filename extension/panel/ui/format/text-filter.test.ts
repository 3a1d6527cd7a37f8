import { expect, test } from 'vitest';
import { getTextFilter } from './text-filter.js';

const KEYS = ['"user:7"', '"User:42"', '"/api/items/7"', 'fib(12)', '"aa"'];
const getPatternFilter = (text) => getTextFilter({ text, isPattern: true });
const filterKeys = (pattern) => KEYS.filter(getPatternFilter(pattern).test);

test.each([
  [' USER ', ['"user:7"', '"User:42"']],
  ['fib(1', ['fib(12)']],
  ['/api/items', ['"/api/items/7"']],
  ['/items/', ['"/api/items/7"']],
  ['/user/', []],
  ['.', []],
])('the text %s is matched literally', (text, expected) => {
  expect(KEYS.filter(getTextFilter({ text }).test)).toEqual(expected);
});

test.each([
  ['^user:\\d$', ['"user:7"']],
  ['\\d{2}', ['"User:42"', 'fib(12)']],
  ['items/7|fib', ['"/api/items/7"', 'fib(12)']],
  ['^(?!.*7)', ['"User:42"', 'fib(12)', '"aa"']],
  ['(\\w)\\1', ['"aa"']],
])('the pattern %s', (query, expected) => {
  expect(filterKeys(query)).toEqual(expected);
});

test.each([
  ['fib(', 'not a valid regular expression: unterminated group.'],
  ['(?=a)(a+)+$', 'catastrophic backtracking'],
  ['(?!b).*.*.*.*x', 'catastrophic backtracking'],
  ['\\w{900}\\d{900}', 'too large'],
])('%s has an error message, and filters out no key', (query, expectedMessage) => {
  expect(getPatternFilter(query).errorMessage).toContain(expectedMessage);
  expect(filterKeys(query)).toEqual(KEYS);
});

test.each([
  ['\\p{Script=Han}', ['北京']],
  ['^[\\p{sc=Han}\\p{sc=Greek}]+$', ['北京', 'αβ']],
  ['^\\P{L}', ['42']],
])('%s finds characters by their Unicode property', (query, expected) => {
  expect(['北京', 'αβ', 'ab', '42'].filter(getPatternFilter(query).test)).toEqual(expected);
});

test('an expression that would backtrack catastrophically returns a result', () => {
  const { test: matches } = getPatternFilter('^(a+)+$');
  expect([matches(`${'a'.repeat(200)}!`), matches('a'.repeat(200))]).toEqual([false, true]);
});
