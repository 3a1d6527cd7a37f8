import type { Target } from '../../cache/probe.js';
import type { CacheMetadata } from '../../protocol/events.js';
import type { FullAttachment } from '../built-in.js';
import { createObservedTarget } from '../observed-target.js';
import type { CallTracker } from './call-tracker.js';
import type { AnyFunction, FunctionMetadata } from './memoizer.js';
import { unwrapWeakValue } from './weak-value.js';

/** Returns the `Target` through which the devtools read and edit a library's memoized function. */
export function createFunctionTarget(
  fn: AnyFunction,
  tracker: CallTracker,
  entries: FullAttachment,
  { library, ...site }: FunctionMetadata,
): Target {
  const target = createObservedTarget(Object.assign(entries, { fn }), tracker, site, library);
  const { calls: _, ...lacks } = target.metadata.lacks ?? {};
  const hiddenReason = `${library} keeps its entries to itself, so they cannot be changed from here.`;
  if (!entries.set)
    Object.assign(lacks, { edit: hiddenReason, add: hiddenReason, delete: hiddenReason, move: hiddenReason });
  if (!entries.clear) lacks.clear = hiddenReason;
  if (!entries.set && lacks.resize) lacks.resize = hiddenReason;
  const missingArgumentsReason = `${library} does not keep all that a call needs to run again.`;
  if (!entries.recompute) lacks.recompute = entries.set ? missingArgumentsReason : hiddenReason;
  const metadata: Partial<CacheMetadata> = { kind: 'function', keyMode: 'identity', lacks };
  Object.assign(target.metadata, metadata, entries.metadata?.order && { order: entries.metadata.order });
  const list = target.list.bind(target);
  target.list = () => list().map((entry) => ({ ...entry, value: unwrapWeakValue(entry.value) }));
  return target;
}
