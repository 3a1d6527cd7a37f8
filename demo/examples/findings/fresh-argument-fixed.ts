// Formats the same four prices ten times.

import { memoize } from 'lru-lens';

function format(amount: number, options: Intl.NumberFormatOptions): string {
  return new Intl.NumberFormat('en', options).format(amount);
}

const formatPrice = memoize(format, {
  name: 'formatPrice',
  // The fix: compare the arguments by content.
  key: 'structural',
});

let labels: string[] = [];
for (let render = 0; render < 10; render++) {
  labels = [5, 12, 20, 49].map((price) =>
    formatPrice(price, { style: 'currency', currency: 'EUR' }),
  );
}

console.log(labels);
