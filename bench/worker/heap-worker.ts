// Prints the bytes that one cache takes for each entry. The keys exist before, and values are small integers.

import { CACHES } from './caches.js';
import type { Key } from './keys.js';
import { measureUsedBytes } from './used-bytes.js';

const [candidate, keyType, count] = process.argv.slice(2);
const entries = Number(count);

const keys = Array.from(
  { length: entries },
  (_, id): Key => (keyType === 'integer' ? id : ['user:', id].join('')),
);
const before = await measureUsedBytes();
const cache = CACHES[candidate](entries);
for (const key of keys) cache.set(key, 1);
const after = await measureUsedBytes();
if (!keys.every((key) => cache.get(key) === 1)) throw new Error(`${candidate} lost entries`);
console.log((after - before) / entries);
