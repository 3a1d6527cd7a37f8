import { memoize } from 'lru-lens';

let quoteCount = 0;

const getQuote = memoize(
  (metal: string): string => `${metal}, quote no. ${++quoteCount}`,
  // Time is checked on access: there is no timer.
  { maxSize: 2, ttl: 8000 },
);

console.log(getQuote('gold'));
