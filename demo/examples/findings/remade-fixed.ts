// Totals 30 orders from three countries.

import { memoize } from 'lru-lens';

const RATES: Record<string, number> = { DE: 19, FR: 20, IT: 22 };

// The fix: create the cache once, outside the function that uses it.
const taxRate = memoize((code: string): number => RATES[code], {
  name: 'taxRate',
});

function withTax(net: number, country: string): number {
  return net + (net * taxRate(country)) / 100;
}

const countries = Object.keys(RATES);
let total = 0;
for (let i = 0; i < 30; i++) total += withTax(100, countries[i % 3]);

console.log(total);
