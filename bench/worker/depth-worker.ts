// Prints how deep one first call recurses before the stack overflows.

import { memoize, memoized } from 'lru-lens';
import { recordTrace } from 'lru-lens/trace';

let maxDepth = 0;

function plain(n: number): number {
  maxDepth = n;
  return plain(n + 1) + 1;
}

const wrapped = memoize((n: number): number => {
  maxDepth = n;
  return wrapped(n + 1) + 1;
});

class Owner {
  @memoized
  method(n: number): number {
    maxDepth = n;
    return this.method(n + 1) + 1;
  }
}

const kind = process.argv[2];
if (kind === 'watched') recordTrace(wrapped);
try {
  if (kind === 'plain') plain(1);
  else if (kind === 'method') new Owner().method(1);
  else wrapped(1);
} catch (error) {
  if (!(error instanceof RangeError)) throw error;
}
console.log(maxDepth);
