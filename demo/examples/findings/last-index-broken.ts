// Counts the titles that match a query. All four do.

import { memoize } from 'lru-lens';

// The bug: with the flag g, each test resumes at the last match's end.
const compilePattern = memoize((query: string) => new RegExp(query, 'gi'));

const titles = ['Cache keys', 'Cache sizes', 'Cache hits', 'Cache misses'];
const matches = titles.filter((title) => compilePattern('cache').test(title));
console.log(matches.length);
