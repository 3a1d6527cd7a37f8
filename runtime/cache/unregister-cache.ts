import { DISPOSED } from '../protocol/event-codes.js';
import type { EventFields } from '../protocol/event-fields.js';
import { detachProbe, getProbes } from './attach-probe.js';
import type { RegisteredCache } from './probe.js';
import { registeredCaches, unregister } from './registry.js';
import { Subscribers } from './subscribers.js';

/** For a cache that may be registered again: the counts that it has already reported to watchers. */
export const countsAtUnregistration: WeakMap<RegisteredCache, EventFields> = /* @__PURE__ */ new WeakMap();

/** Ends the watching of a cache that still exists: it was unobserved, or a module reload replaced it. */
export function unregisterCache(target: RegisteredCache): void {
  for (const ref of registeredCaches) {
    if (ref.deref()?.metadata === target.metadata) unregister([ref, target.metadata.name]);
  }
  target.probe?.record(DISPOSED, undefined, undefined, 0);
  // The application's subscribers are not watchers, and stay.
  for (const probe of getProbes(target)) if (!(probe instanceof Subscribers)) detachProbe(target, probe);
}
