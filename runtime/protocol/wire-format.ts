// A batch is bytes in base64 (`records`) and the strings that they refer to (`text`). Each batch decodes
// by itself, except that a snapshot's entries may be spread over several.
//
//   event    head [extras] [key] [value] [detail]
//   head     one byte: the kind's low four bits, the key's form << 4, and HAS_EXTRAS
//   extras   one byte that says which of these follow: code, cache, time, amount, fields
//   fields   for each, a byte with its index in FIELD_NAMES and a scalar; then END_OF_FIELDS
//   value    where the kind has one: a scalar, which is a form byte and its payload
//   detail   on NOTICE, SNAPSHOT and STRUCTURE: JSON in a scalar
//   control  a head whose form is CONTROL, with the control's type in place of the kind
//
// The cache, the time and the code of each head apply until they are sent again. A hit on a
// small integer key is therefore three bytes.

// Forms.
export const ABSENT = 0;
/** The key of the last miss. */
export const MISSED_KEY = 1;
export const UINT16 = 2;
export const INT32 = 3;
export const FLOAT64 = 4;
/** A short string of the application's, which the decoder quotes: one byte of length. */
export const RAW_STRING = 5;
/** A finished id, preview or JSON: four bytes of length. */
export const TEXT = 6;
export const CONTROL = 7;

export const HAS_EXTRAS = 0x80;

// Extras.
export const NEW_CODE = 1;
export const NEW_CACHE = 2;
export const NEW_TIME = 4;
export const WITH_AMOUNT = 8;
export const WITH_FIELDS = 16;

export const END_OF_FIELDS = 0xff;

// Controls. All but ENTRY and WEIGHT hold one JSON scalar.
/** `[id, metadata]`, before a cache's first event, and again when its learned metadata changes. */
export const METADATA = 0;
/** Five scalars, for the next SNAPSHOT: key, value, hits, flags, expiresAt. */
export const ENTRY = 1;
/** `[commandId, reply]` */
export const REPLY = 2;
/** `[[name, count], …]` of the caches that exceeded the registry's limits. */
export const UNREGISTERED = 3;
/** One scalar: the weight of the ENTRY before it. */
export const WEIGHT = 4;

/** The maximum length of a string that is buffered unchanged. A longer one is previewed immediately, not retained. */
export const MAX_RAW_STRING_LENGTH = 120;

/** Whether a key or value can be buffered unchanged, to be described only if a panel reads it. */
export function isRaw(value: unknown): value is number | string {
  return typeof value === 'number' || (typeof value === 'string' && value.length <= MAX_RAW_STRING_LENGTH);
}

/** The preview of a raw value, and the id of a raw key. */
export function describeRaw(value: number | string): number | string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (Object.is(value, -0)) return '-0';
  return Number.isFinite(value) ? value : String(value);
}
