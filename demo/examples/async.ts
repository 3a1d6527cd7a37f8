import { memoize } from 'lru-lens';

const NAMES = ['Ada', 'Grace', 'Edsger', 'Barbara'];
let requestCount = 0;

// Calls made while it is pending share its promise.
const loadUser = memoize(async (id: number) => {
  const request = ++requestCount;
  await new Promise((resolve) => setTimeout(resolve, 1500));
  // A rejection is not kept, so the next call tries again.
  if (id > NAMES.length) throw new Error(`No user ${id} (request ${request})`);
  return { id, name: NAMES[id - 1], request };
});

console.log(await Promise.all([loadUser(1), loadUser(1), loadUser(1)]));
