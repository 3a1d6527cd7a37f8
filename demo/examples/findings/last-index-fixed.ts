// Counts the titles that match a query. All four do.

import { memoize } from 'lru-lens';

// The fix: without the flag g, test keeps no state.
const compilePattern = memoize((query: string) => new RegExp(query, 'i'));

const titles = ['Cache keys', 'Cache sizes', 'Cache hits', 'Cache misses'];
const matches = titles.filter((title) => compilePattern('cache').test(title));
console.log(matches.length);
