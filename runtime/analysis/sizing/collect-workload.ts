import { GAP, invalidatesEntries, KIND_BITS } from '../../protocol/event-codes.js';
import { type CacheDescriptor, type CacheEvent, createEmptyEvent } from '../../protocol/events.js';
import type { CacheState } from '../../replay/cache-state.js';
import { CONTRADICTION } from '../../replay/replay.js';
import type { Timeline } from '../../replay/timeline.js';
import { inferPolicy } from '../list/index.js';
import { CallGraph } from './call-graph.js';
import { RecursionCollector } from './recursion-collector.js';
import { StepCollector } from './step-collector.js';
import type { Workload } from './workload.js';

const EVENTS_PER_BATCH = 4096;

/** Returns the reason why a cache's hits cannot be predicted, or undefined if they can. */
export function getUnsizableReason({
  order,
  react,
  uncached,
  library = 'Its library',
}: CacheDescriptor): string | undefined {
  if (react) return 'React keeps one value for each instance, so there is no size to choose.';
  if (uncached) return 'This function has no cache.';
  if (order !== 'unknown') return undefined;
  return `${library} does not expose its key equality or eviction policy, so hits at other sizes cannot be predicted.`;
}

/**
 * Collects one cache's workload from a complete timeline, and yields its progress from 0 to 1. Events
 * appended in the meantime are ignored; the timeline must not be trimmed until it returns.
 */
export function* collectWorkload(timeline: Timeline, meta: CacheDescriptor): Generator<number, Workload> {
  const rejectionReason = getUnsizableReason(meta);
  if (rejectionReason) throw new RangeError(`"${meta.name}" cannot be sized. ${rejectionReason}`);
  const { log } = timeline;
  const { start, end } = log;
  const passes = meta.kind === 'function' ? 2 : 1;
  const head = timeline.getLatestState(meta.id) as CacheState;
  // A table that evicts nothing has no policy. Its figures are those of the LRU cache that could replace it.
  const policy = inferPolicy(meta, head) ?? 'lru';
  const isWeightedLog = meta.source.kind === 'file' && head.weights !== undefined;
  const steps = new StepCollector(meta, policy, meta.maxWeight !== undefined || isWeightedLog);
  const graph = new CallGraph();

  /** Visits the events of the cache's source. */
  function* runPass(number: number, visit: (event: CacheEvent, index: number) => void): Generator<number> {
    const event = createEmptyEvent();
    for (let index = start; index < end; index++) {
      if ((index - start) % EVENTS_PER_BATCH === 0) yield (number + (index - start) / (end - start)) / passes;
      const { code, cache } = log.read(index, event);
      if ((code & KIND_BITS) === GAP) {
        if (cache === meta.source.id) visit(event, index);
      } else if (cache === meta.id || timeline.caches.get(cache)?.source.id === meta.source.id) {
        visit(event, index);
      }
    }
  }

  const first = timeline.computeState(meta.id, start) as CacheState;
  if (first.status === 'known') steps.load(first.toSnapshot());
  if (first.status === 'unknown') steps.caveats.add('gaps');
  const lastEvent = head.disposed ? timeline.getLastChangePosition(meta.id) : end;
  let exists = first.status !== 'absent';
  yield* runPass(0, (event, index) => {
    graph.add(event);
    if ((event.code & KIND_BITS) === GAP) {
      if (exists && index < lastEvent) steps.caveats.add('gaps');
    } else if (event.cache === meta.id) {
      // A cache's first event is its snapshot, unless that was lost.
      const lacksStart = !exists && !event.detail;
      if (lacksStart || invalidatesEntries(event.code) || log.getSlot(index) === CONTRADICTION)
        steps.caveats.add('gaps');
      exists = true;
      steps.add(event);
    }
  });
  const workload = steps.finish();
  const cycle = graph.findCycle(meta.id);
  if (cycle.length === 0) return workload;

  const calls = new RecursionCollector(cycle);
  for (const id of cycle) {
    const state = timeline.computeState(id, start) as CacheState;
    if (state.status === 'known') calls.load(id, state.toSnapshot());
  }
  yield* runPass(1, (event) => ((event.code & KIND_BITS) === GAP ? calls.processGap() : calls.add(event)));
  const recursion = calls.finish();
  // The simulation puts a result when its call ends, as the function does.
  steps.caveats.delete('late-puts');
  // A recursion is only simulated with LRU.
  if (workload.policy !== 'lru') steps.caveats.add('policy');
  return {
    ...workload,
    policy: 'lru',
    generationRule: undefined,
    recursion,
    caveats: [...new Set([...steps.caveats, ...calls.caveats])],
  };
}
