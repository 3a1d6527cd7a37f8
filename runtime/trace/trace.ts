import { getTraceWarnings, type TraceContent } from './files/trace-content.js';
import { describeEvent, type TraceEvent } from './trace-event.js';

export interface TraceCache {
  /** Unique in its trace, which a name need not be. */
  readonly id: number;
  readonly name: string;
  readonly kind: 'cache' | 'function';
}

/** Events are stored in columns, and converted to objects on access. */
export interface TraceEvents extends Iterable<TraceEvent> {
  readonly length: number;
  /** As an array's `at`: from 0, or from the end if negative. */
  at(index: number): TraceEvent | undefined;
}

/** Some caches' starting states, and all that happened to them since. */
export interface Trace {
  readonly caches: readonly TraceCache[];
  readonly events: TraceEvents;
  /** One message for each way in which the trace is incomplete: truncated, stopped at its limit, or with gaps. */
  readonly warnings: readonly string[];
}

const contents = new WeakMap<Trace, TraceContent>();

export function toTrace(content: TraceContent): Trace {
  const { timeline } = content;
  const { length } = timeline.log;
  const trace: Trace = {
    caches: Array.from(timeline.caches.values(), ({ id, name, kind }) => ({ id, name, kind })),
    events: {
      length,
      at(index: number): TraceEvent | undefined {
        const integer = Math.trunc(index) || 0;
        const position = integer < 0 ? integer + length : integer;
        return position >= 0 && position < length ? describeEvent(timeline, position) : undefined;
      },
      *[Symbol.iterator](): Iterator<TraceEvent> {
        for (let index = 0; index < length; index++) yield describeEvent(timeline, index);
      },
    },
    warnings: getTraceWarnings(content),
  };
  contents.set(trace, content);
  return trace;
}

export function getTraceContent(trace: Trace): TraceContent {
  const content = contents.get(trace);
  if (content) return content;
  throw new TypeError('Expected a trace: the result of recording.stop() or of await parseTrace(…)');
}
