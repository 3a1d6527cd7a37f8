// The constants of EntryTable's hot paths. They are in a module with no imports, because bundlers inline only
// such constants. Any other becomes a variable, which is loaded and checked at each use.

// Each entry has a slot, and four adjacent integers in `links`, which share a CPU cache line.
// Slot 0 is the sentinel of a circular list, so linking has no special case for either end.
export const OLDER = 0;
export const NEWER = 1;
/** The next slot in the same bucket or in the free list; IN_MAP for a key that the Map indexes. */
export const CHAIN = 2;
export const HASH = 3;
export const IN_MAP = -1;

/** Up to this length, hashing a string in JavaScript costs less than a Map's delete and insert. */
export const MAX_SHORT_STRING_LENGTH = 24;
/** V8 hashes a longer string by its length alone, so in a Map all such keys of one length collide. */
export const MAX_MAP_STRING_LENGTH = 16_383;
/** With a smaller shift, the buckets exceed the CPU's L2 cache. */
export const MIN_SMALL_TABLE_SHIFT = 16;
/** The shift of a table that has no buckets, so that all its keys are in the Map. */
export const NO_BUCKETS_SHIFT = 31;
