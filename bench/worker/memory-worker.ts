// Prints the bytes that filling one cache added to Node's heap, and their estimate.

import { estimateInSlices, fillCache } from './memory-subjects.js';
import { measureUsedBytes } from './used-bytes.js';

const before = await measureUsedBytes();
const cache = fillCache(process.argv[2]);
const heap = (await measureUsedBytes()) - before;
console.log(JSON.stringify({ heap, ...estimateInSlices(cache) }));
