import { type CallTree, getCallTree } from '../analysis/calls/call-tree.js';
import type { CacheDescriptor } from '../protocol/events.js';
import { formatKeyLabel } from '../protocol/key-id.js';
import type { Timeline } from '../replay/timeline.js';
import { findCache } from './files/trace-content.js';
import { getTraceContent, type Trace } from './trace.js';

export interface TraceCall {
  /** The call, formatted as source code: `fib(12)`. */
  label: string;
  /** 0 for an outermost call of the requested function. */
  depth: number;
  /** `base`: the call returned without a lookup. */
  outcome: 'hit' | 'miss' | 'base';
  /** A finite number itself, anything else as a short preview; undefined where it is not known. */
  value: number | string | undefined;
  /** The call threw or its promise was rejected, and `value` is the error. */
  threw?: true;
  /** Its promise has not settled. Once it has, `value` is what it settled with. */
  pending?: true;
  /** It returned a promise whose settlement could not be observed. */
  unobserved?: true;
  /** For a call that created a promise, the milliseconds until the promise settled. */
  settledAfter?: number;
}

/**
 * Returns the calls of a function and their memoized descendants in preorder, with siblings in start order.
 *
 * @param cache A name, which selects all functions of that name, or one cache's id.
 * @throws RangeError if the trace has no such cache, or if the cache records no calls.
 */
export function calls(trace: Trace, cache: string | number): Iterable<TraceCall> {
  const { timeline } = getTraceContent(trace);
  const named = [...timeline.caches.values()].filter(({ name }) => name === cache);
  const found = named.length > 0 ? named : [findCache(timeline, cache)];
  const functions = found.filter(({ kind, lacks }) => kind === 'function' && !lacks?.calls);
  if (functions.length === 0) {
    const { name, lacks } = found[0];
    throw new RangeError(
      `"${name}" has no calls. ${lacks?.calls ?? 'It is a cache, not a memoized function.'}`,
    );
  }
  return { [Symbol.iterator]: () => iterateCalls(timeline, functions) };
}

function* iterateCalls(timeline: Timeline, functions: CacheDescriptor[]): Generator<TraceCall> {
  const ids = new Set(functions.map(({ id }) => id));
  for (const source of new Set(functions.map((meta) => meta.source.id))) {
    const tree = getCallTree(timeline, source).update();
    const { order } = tree;
    for (let orderIndex = tree.first; orderIndex < tree.end;) {
      const root = order.getCall(orderIndex);
      if (!ids.has(tree.getCacheId(root))) orderIndex++;
      else
        for (const end = order.getSubtreeEnd(root); orderIndex < end; orderIndex++)
          yield toTraceCall(tree, order.getCall(orderIndex), root);
    }
  }
}

function toTraceCall(tree: CallTree, call: number, root: number): TraceCall {
  const kind = tree.getKind(call);
  const completion = tree.getCompletion(call);
  const settledAfter = tree.getSettlement(call)?.call === call ? tree.getTotalTime(call) : Number.NaN;
  return {
    label: formatKeyLabel(
      tree.timeline.caches.get(tree.getCacheId(call)) as CacheDescriptor,
      tree.getArguments(call),
    ),
    depth: tree.getLevel(call) - tree.getLevel(root),
    outcome: kind === 'hit' || kind === 'base' ? kind : 'miss',
    value: tree.getResult(call),
    ...((completion === 'threw' || completion === 'rejected') && { threw: true }),
    ...(completion === 'async' && { pending: true }),
    ...(completion === 'unobserved' && { unobserved: true }),
    ...(!Number.isNaN(settledAfter) && { settledAfter }),
  };
}
