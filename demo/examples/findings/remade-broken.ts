// Totals 30 orders from three countries.

import { memoize } from 'lru-lens';

const RATES: Record<string, number> = { DE: 19, FR: 20, IT: 22 };

function withTax(net: number, country: string): number {
  // The bug: every call creates a new, empty cache.
  const taxRate = memoize((code: string): number => RATES[code], {
    name: 'taxRate',
  });
  return net + (net * taxRate(country)) / 100;
}

const countries = Object.keys(RATES);
let total = 0;
for (let i = 0; i < 30; i++) total += withTax(100, countries[i % 3]);

console.log(total);
