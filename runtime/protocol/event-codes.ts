// An event's code is one kind plus flags, so that reporting it allocates nothing. This file defines all of them.
// Trace files and released pages hold these numbers: never renumber them.
//
//   bits 0-3 and 16   the kind; with bit 16 it is one of version 2's
//   bits 4-15         version 1's flags
//   bits 17-23        version 2's flags
//   bits 24-29        flags of the page's ring buffer, which never leave the page
//
// A flag means something only on the kinds that it names, so a new flag may share the bit of one that its
// kinds never carry. Data that does not fit in a flag is sent in fields: see event-fields.ts.
// The kinds have no order. Use the predicates at the end of this file.

/** Counts a hit and moves the entry to the front. */
export const HIT = 0;
/** Counts a miss. With CALL it also opens a call, which RETURN or THROW closes. */
export const MISS = 1;
/** Stores a value at the front. An existing entry keeps its hit count. */
export const PUT = 2;
/** Removes an entry to stay within the cache's limits. It comes before the PUT or RESIZE that caused it. */
export const EVICTION = 3;
export const DELETE = 4;
export const EXPIRY = 5;
/** Moves an entry to the front and counts nothing. */
export const MOVE = 6;
/** Removes all but the pinned entries, and zeroes every count. */
export const CLEAR = 7;
export const RESIZE = 8;
/** Closes a call. It comes after the call's PUT. */
export const RETURN = 9;
export const THROW = 10;
/** A pending entry's promise was fulfilled; the event's value is the result. */
export const SETTLE = 11;
/** A condition that the page detected, such as a store error or a mutation. It changes no state. */
export const NOTICE = 12;
/** Replaces the whole state of a cache. */
export const SNAPSHOT = 13;
/** Events were dropped: every cache of that source is unknown until its next SNAPSHOT. */
export const GAP = 14;
/** The cache was collected, replaced or unobserved, or its frame or worker ended. */
export const DISPOSED = 15;

/**
 * Opens a call that has made no lookup yet, and counts nothing. Its key is the call's arguments. A HIT or
 * MISS marked ENTERED may follow at the same depth; a RETURN or THROW with neither closes a base case.
 */
export const ENTER = 0x1_0000;
/** The promise that a call returned has settled, whether or not an entry holds it. Its field `call` says which. */
export const FINISH = 0x1_0001;
/** A gap in one cache, which is unknown until its next SNAPSHOT. Other caches are unaffected. */
export const CACHE_GAP = 0x1_0002;
/** The cache is only being counted. The fields `hits` and `misses` are its totals; its entries are unknown. */
export const COUNTS = 0x1_0003;
/** Replaces the defects of the cache's linked list. It follows the operation that changed them, and has its key. */
export const STRUCTURE = 0x1_0004;
/** The totals of a recursion with no cache, in the fields `calls`, `recordedCalls` and `distinctCalls`. */
export const CALL_COUNTS = 0x1_0005;
/** The cache's `getLearnedMetadata` has changed. It never leaves the page: the stream sends the metadata again. */
export const METADATA_CHANGE = 0x1_000f;

export const KIND_BITS = 0x1_000f;
/** The part of a kind that fits in a record's head on the wire. */
export const LOW_KIND_BITS = 0xf;

// Where a change came from. Compare `flags & ORIGIN_BITS`.
export const FROM_CODE = 0;
export const FROM_COMPUTATION = 1 << 4;
export const FROM_PANEL = 2 << 4;
export const FROM_STORE = 3 << 4;
export const ORIGIN_BITS = 3 << 4;

/** On ENTER, HIT, MISS, RETURN and THROW: a call of a memoized function, which has a depth. */
export const CALL = 1 << 6;
/** On HIT and PUT: an existing entry keeps its position. */
export const IN_PLACE = 1 << 7;
/** On HIT and PUT: an `initial` entry, outside the list and outside maxSize. */
export const PINNED = 1 << 8;
/** On PUT and RETURN: the value is a promise that has not settled. On DELETE: it settled, with nothing to keep. */
export const PENDING = 1 << 9;
/** The operation has more events to come, so a breakpoint waits for the last one. */
export const MORE = 1 << 10;
/** On PUT: callers get a promise, and the event's value is what it resolves to. */
export const RESOLVED = 1 << 11;
/** On SNAPSHOT: the cache was made just now, so its history is complete. */
export const CREATED = 1 << 12;
/** On PUT: the key was deleted only to be put back at the front, and the amount is its hit count. */
export const REINSERTED = 1 << 13;
/** On the MISS of a React cache: the first render of an instance. */
export const MOUNT = 1 << 13;
/** On MISS: a refresh, which opens a call but is no access and counts no miss. */
export const REFRESH = 1 << 14;
/** On PUT: the value is an object that this cache stored before, while another miss was open. */
export const SAME_VALUE = 1 << 14;
/** On DELETE: an argument of a weak key was collected. */
export const COLLECTED = 1 << 15;
/** On HIT, PUT and MOVE: the entry is now just ahead of the field `older`, or at the end if that is absent. */
export const POSITIONED = 1 << 15;
/** On HIT and MISS: an ENTER opened this call already. On RETURN, THROW and FINISH: the call made no lookup. */
export const ENTERED = 1 << 17;
/** On FINISH: the promise was rejected, and the event's value is the error. */
export const REJECTED = 1 << 18;
/**
 * On NOTICE: a value was not stored, because `cacheIf` rejected it or its weight exceeded `maxWeight`. If that
 * removes an entry, such as its own promise's, a DELETE with the same flag comes first.
 */
export const FILTERED = 1 << 19;
export const EXCEEDS_MAX_WEIGHT = 1 << 20;
/** On HIT: the function accepted a cell that was never stored, such as one outside its array. See the field `served`. */
export const NO_ENTRY = 1 << 20;
/** On RETURN and THROW: the debugger paused the page during the call, so its duration is unknown. The panel sets it. */
export const PAUSED = 1 << 20;
/**
 * On PUT and MOVE: undo restored the entry just ahead of the field `older`, or at the end if that is absent. A PUT has
 * the entry's `hits` and the cache's `evictions`, and with IN_PLACE it moves nothing.
 */
export const RESTORED = 1 << 21;
/** With RESTORED: the value is the page's own, and not an earlier edit. */
export const UNEDITED = 1 << 22;
/**
 * On THROW: the error is unknown. On FINISH: the settlement is unknown, since observing it could hide an unhandled
 * rejection; a second FINISH may follow with the outcome. A reader ignores the event's value.
 */
export const UNOBSERVED = 1 << 22;
/** On RETURN: the build plugin tracks the call's awaits, so the calls that it makes after them have it as `parent`. */
export const FOLLOWED = 1 << 23;
/** On FINISH: the promise settled at an unknown time before a listener was attached. On MISS: the call read no clock. */
export const UNTIMED = 1 << 23;

// The flags of CALL_COUNTS. A run is one outermost call.
/** The recursion recomputes subproblems with equal results, within a run or else only between runs. */
export const OVERLAPS = 1 << 7;
export const OVERLAPS_BETWEEN_RUNS = 1 << 8;
/** Equal arguments had different results in different runs, so `distinctCalls` is the sum of each run's. */
export const VARIES_BETWEEN_RUNS = 1 << 11;
export const OBJECT_RESULTS = 1 << 12;
/** Some arguments were new arrays, which were compared by content. */
export const COPIED_ARGUMENTS = 1 << 13;
/** There were too many distinct arguments to track, so `distinctCalls` is a lower bound. */
export const TRUNCATED = 1 << 14;
/** The function has just exceeded its rate limit. Its open calls make further calls that are only counted. */
export const RECORDING_PAUSED = 1 << 15;

/** The bits that a code may have outside the page's ring buffer. */
export const CODE_BITS = 0xff_ffff;

/** In the ring buffer: the key, or the value, is a finished id or preview, and not a raw string. */
export const KEY_DESCRIBED = 1 << 24;
export const VALUE_DESCRIBED = 1 << 25;
/** In the ring buffer: the column of that name holds something for this event. */
export const HAS_TIME = 1 << 26;
export const HAS_AMOUNT = 1 << 27;
export const HAS_FIELDS = 1 << 28;
export const HAS_SECOND = 1 << 29;

/** Indexed by `getKindIndex`. To a reader, the two kinds of gap are one. */
const KIND_NAMES = [
  'hit',
  'miss',
  'put',
  'eviction',
  'delete',
  'expiry',
  'move',
  'clear',
  'resize',
  'return',
  'throw',
  'settle',
  'notice',
  'snapshot',
  'gap',
  'gone',
  'enter',
  'finish',
  'gap',
  'counts',
  'structure',
  'call-counts',
] as const;

export type EventKind = (typeof KIND_NAMES)[number];

/** A kind's number from 0 to 31. */
function getKindIndex(code: number): number {
  return (code & LOW_KIND_BITS) | ((code >> 12) & 16);
}

export function getKindName(code: number): EventKind {
  return KIND_NAMES[getKindIndex(code)];
}

export function isKnownKind(code: number): boolean {
  return getKindIndex(code) < KIND_NAMES.length;
}

/** A set of kinds as one integer. Sets join with `|`. */
export function createKindSet(...kinds: number[]): number {
  return kinds.reduce((set, kind) => set | (1 << getKindIndex(kind)), 0);
}

/** Like every predicate below, it accepts a kind with or without flags. */
export function isInKindSet(set: number, code: number): boolean {
  return ((set >> getKindIndex(code)) & 1) === 1;
}

const ACCESSES = /* @__PURE__ */ createKindSet(HIT, MISS);
const REMOVALS = /* @__PURE__ */ createKindSet(EVICTION, DELETE, EXPIRY);
const CALL_ENDS = /* @__PURE__ */ createKindSet(RETURN, THROW);
const GAPS = /* @__PURE__ */ createKindSet(GAP, CACHE_GAP);
const ENTRY_INVALIDATIONS = /* @__PURE__ */ createKindSet(GAP, CACHE_GAP, COUNTS);
const ENTRY_KINDS = /* @__PURE__ */ createKindSet(HIT, MISS, PUT, EVICTION, DELETE, EXPIRY, MOVE, SETTLE);
const CALL_KINDS = /* @__PURE__ */ createKindSet(ENTER, RETURN, THROW, FINISH);
const WITH_VALUE = /* @__PURE__ */ createKindSet(PUT, RETURN, THROW, SETTLE, FINISH);
const WITH_DETAIL = /* @__PURE__ */ createKindSet(NOTICE, SNAPSHOT, STRUCTURE);
const LIFECYCLE_KINDS = /* @__PURE__ */ createKindSet(SNAPSHOT, GAP, CACHE_GAP, DISPOSED);

export const isAccess = (code: number): boolean => isInKindSet(ACCESSES, code);
export const isRemoval = (code: number): boolean => isInKindSet(REMOVALS, code);
export const endsCall = (code: number): boolean => isInKindSet(CALL_ENDS, code);
/** Events were dropped, by a whole source or by one cache. */
export const isGap = (code: number): boolean => isInKindSet(GAPS, code);
/** After it the entries are unknown, until a snapshot. */
export const invalidatesEntries = (code: number): boolean => isInKindSet(ENTRY_INVALIDATIONS, code);
/** The event looks up or changes one entry. */
export const isEntryEvent = (code: number): boolean => isInKindSet(ENTRY_KINDS, code);
/** A NOTICE or a STRUCTURE may have a key too. */
export const hasKey = (code: number): boolean => isInKindSet(ENTRY_KINDS | CALL_KINDS, code);
export const hasValue = (code: number): boolean => isInKindSet(WITH_VALUE, code);
export const hasDetail = (code: number): boolean => isInKindSet(WITH_DETAIL, code);
/** True except for lifecycle events: snapshots, gaps and disposal. */
export const isUsageEvent = (code: number): boolean => !isInKindSet(LIFECYCLE_KINDS, code);

/** A THROW whose error is unknown, or a FINISH whose outcome is. */
export const isUnobserved = (code: number): boolean =>
  (code & UNOBSERVED) !== 0 && isInKindSet(CALL_KINDS, code);

/** A hit, miss, put or eviction: nearly all events. Their kinds fit in two bits, so one mask tests for them. */
export function isCommonEvent(code: number): boolean {
  return (code & KIND_BITS & ~3) === 0;
}
