/** The limits on input files. docs/reference/log-formats.md lists them too. */
export const LIMITS = {
  /** The size of a file, both before and after decompression. */
  bytes: 2 ** 30,
  /** Characters in a line, or in a CSV row that spans lines. */
  lineLength: 2 ** 20,
  /** Blank lines count, so that a log of only blank lines is rejected early. */
  logLines: 12_500_000,
  accesses: 6_000_000,
  /** Lookups, writes and deletes in a log. */
  operations: 12_500_000,
  /** The only limit on a streamed log. It is just below the maximum size of a Map. */
  distinctKeys: 16_000_000,
  /** Characters in an item of a JSON array. An entry of a HAR file contains a complete response body. */
  itemLength: 2 ** 26,
  /** Events plus snapshot entries. An access in a log replays as up to three events. */
  events: 18_000_000,
  caches: 100_000,
  /** The nesting depth of brackets in one line of a trace. */
  nesting: 8,
  /** Above the 5 million at which a stack-safe recursion stops. */
  callDepth: 8_000_000,
} as const;

export const STREAMING_HINT = 'For a log this large, use `lru-lens report`, which streams it.';

export function formatInteger(amount: number): string {
  return amount.toLocaleString('en-US');
}

/** The default of a recording's `maxEvents`. */
export const DEFAULT_MAX_EVENTS = 5_000_000;
