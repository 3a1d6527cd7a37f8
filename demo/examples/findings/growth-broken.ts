// Labels 2,000 log lines, five minutes apart, and counts their days.

import { memoize } from 'lru-lens';

const DAY = 86_400_000;
const START = Date.UTC(2024, 0, 1);

function formatDay(time: number): string {
  return new Date(time).toISOString().slice(0, 10);
}

const dayLabel = memoize(formatDay, {
  name: 'dayLabel',
  // The bug: no time repeats, and nothing is ever evicted.
  maxSize: Infinity,
});

const days = new Set<string>();
for (let line = 0; line < 2000; line++) {
  days.add(dayLabel(START + line * (DAY / 288)));
}

console.log(days.size);
