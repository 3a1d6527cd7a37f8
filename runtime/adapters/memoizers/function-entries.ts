import type { FullAttachment } from '../built-in.js';

/** The entries of a memoized function: read from the library's table by an adapter, or inferred from the calls. */
export interface FunctionEntries extends FullAttachment {
  /** Returns the key of a call with `args`. It runs no application code. */
  getKey(args: readonly unknown[]): unknown;
}
