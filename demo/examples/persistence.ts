import { memoize } from 'lru-lens';
import { localStorageStore } from 'lru-lens/persist';

function sieve(limit: number): number {
  const isComposite = new Uint8Array(limit);
  let count = 0;
  for (let n = 2; n < limit; n++) {
    if (isComposite[n]) continue;
    count++;
    for (let m = n * n; m < limit; m += n) isComposite[m] = 1;
  }
  return count;
}

const store = localStorageStore('demo');
console.log(memoize(sieve, { name: 'countPrimes', store })(1_000_000));

// A restart: a new function loads what the first one stored.
store.disconnect();
const countPrimes = memoize(sieve, {
  name: 'countPrimes',
  store: localStorageStore('demo'),
});
console.log(countPrimes(1_000_000), countPrimes.cacheInfo());
