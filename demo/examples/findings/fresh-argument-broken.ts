// Formats the same four prices ten times.

import { memoize } from 'lru-lens';

function format(amount: number, options: Intl.NumberFormatOptions): string {
  return new Intl.NumberFormat('en', options).format(amount);
}

const formatPrice = memoize(format, {
  name: 'formatPrice',
});

let labels: string[] = [];
for (let render = 0; render < 10; render++) {
  labels = [5, 12, 20, 49].map((price) =>
    // The bug: a new object each time is a new key.
    formatPrice(price, { style: 'currency', currency: 'EUR' }),
  );
}

console.log(labels);
