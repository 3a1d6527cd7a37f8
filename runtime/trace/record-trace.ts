import { GET_CORE } from '../cache/lru-cache.js';
import { errorReaders, type RegisteredCache } from '../cache/probe.js';
import { targets } from '../cache/registry.js';
import { checkOptionNames } from './check-options.js';
import { DEFAULT_MAX_EVENTS, formatInteger, LIMITS } from './files/limits.js';
import { startRecorder } from './recording/recorder.js';
import { type Trace, toTrace } from './trace.js';

export interface RecordOptions {
  /** At this many events the recording stops and keeps what it has. The default is 5 million. */
  maxEvents?: number | undefined;
}

export interface Recording {
  /** How many events it holds so far. */
  readonly size: number;
  /** Whether recording stopped at `maxEvents`, or at the maximum cache count of a trace file. */
  readonly full: boolean;
  /** Ends the recording. A second call gives the same trace. */
  stop(): Trace;
}

/**
 * Records from the present state on, with no panel.
 *
 * @param caches An LruCache, a memoized function or an observed cache, or an array of them. Without it:
 * every cache, also those made later.
 */
export function recordTrace(caches?: object | readonly object[], options: RecordOptions = {}): Recording {
  checkOptionNames(options, ['maxEvents']);
  const { maxEvents = DEFAULT_MAX_EVENTS } = options;
  if (!Number.isInteger(maxEvents) || maxEvents < 1 || maxEvents > LIMITS.events) {
    const got = typeof maxEvents === 'string' ? JSON.stringify(maxEvents) : String(maxEvents);
    throw new RangeError(
      `maxEvents must be an integer from 1 to ${formatInteger(LIMITS.events)}; got ${got}`,
    );
  }
  const selectedCaches = caches === undefined ? undefined : [...new Set([caches].flat().map(resolveCache))];
  const recorder = startRecorder(selectedCaches, { maxEvents, maxCaches: LIMITS.caches });
  errorReaders.count++;
  let trace: Trace | undefined;
  return {
    get size(): number {
      recorder.flush();
      return recorder.timeline.log.length;
    },
    get full(): boolean {
      recorder.flush();
      return recorder.full;
    },
    stop(): Trace {
      recorder.stop();
      if (!trace) errorReaders.count--;
      const { timeline, full } = recorder;
      if (!full) timeline.endTime ??= Date.now();
      trace ??= toTrace({ timeline, full });
      return trace;
    },
  };
}

function resolveCache(cache: object): RegisteredCache {
  const target = targets.get(cache) ?? (cache as { [GET_CORE]?(): RegisteredCache })?.[GET_CORE]?.();
  if (target) return target;
  const got =
    typeof cache === 'function' ? 'a function that is not memoized' : Object.prototype.toString.call(cache);
  throw new TypeError(
    `recordTrace takes an LruCache, a memoized function or a cache given to observe(); got ${got}. To record every cache, pass undefined`,
  );
}
