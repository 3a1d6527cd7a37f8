// An exchange rate should be cached for five seconds. How often is it loaded?

import { LRUCache } from 'lru-cache';

// The fix: five seconds, in milliseconds.
const rates = new LRUCache<string, number>({ max: 100, ttl: 5000 });

let loadCount = 0;
for (let i = 0; i < 12; i++) {
  if (rates.get('EUR') === undefined) {
    loadCount++;
    rates.set('EUR', 1.08);
  }
  await new Promise((resolve) => setTimeout(resolve, 20));
}
console.log(loadCount);
