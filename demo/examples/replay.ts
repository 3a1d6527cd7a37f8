import { readFileSync } from 'node:fs';
import { LruCache } from 'lru-lens';
import { parseAccessLog } from 'lru-lens/trace';

/** Requests for 2,000 pages, of which a few are popular. */
function generateKeys(): string[] {
  let seed = 1;
  return Array.from({ length: 20_000 }, () => {
    seed = (seed * 48_271) % 2_147_483_647;
    return `/page/${Math.floor(2000 ** (seed / 2_147_483_647))}`;
  });
}

const log = readFileSync(0, 'utf8');
const keys = log ? await parseAccessLog(log) : generateKeys();
const pages = new LruCache<string, true>({ maxSize: 300 });
for (const key of keys) {
  if (pages.get(key) === undefined) pages.set(key, true);
}
console.log(keys.length, 'accesses');
