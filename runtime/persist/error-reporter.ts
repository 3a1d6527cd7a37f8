import type { FunctionCache } from '../memoize/function-cache.js';
import { NOTICE } from '../protocol/event-codes.js';

/** A full disk fails every write. The panel and `onError` receive every error, but console output is limited. */
const MAX_WARNINGS = 5;

export type ErrorReporter = (summary: string, cause?: unknown, key?: unknown) => void;

/** Returns a function that reports a store error to the panel and to `onError`. It never throws. */
export function createErrorReporter(cache: FunctionCache, onError?: (error: Error) => void): ErrorReporter {
  let warningCount = 0;
  return (summary, cause, key): void => {
    try {
      const detail = cause instanceof Error ? `: ${cause.message || cause.name}` : '';
      cache.report(NOTICE, key, { topic: 'store', message: summary + detail });
      const message = `${cache.metadata.name}, in ${cache.metadata.store}: ${summary}${detail}`;
      if (onError) onError(new Error(message, { cause }));
      else if (warningCount++ < MAX_WARNINGS) console.warn(message);
    } catch (error) {
      console.error(`The onError callback of "${cache.metadata.name}" threw:`, error);
    }
  };
}
