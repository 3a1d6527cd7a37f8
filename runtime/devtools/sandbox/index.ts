// For a worker with an opaque origin, such as the playground's. A BroadcastChannel cannot reach its page, so the
// embedder carries the messages between `connectSandbox` and a `WorkerBridge`.

import { retainTableFunctions } from '../../adapters/recording/caller.js';
import type { RegisteredCache } from '../../cache/probe.js';
import { registryListeners } from '../../cache/registry.js';
import { publishCallCounts } from '../../capture/recursions/recursion-site.js';
import type { PageMessage } from '../../protocol/messages.js';
import type { Agent } from '../agent.js';
import { createWorkerAgent } from '../worker-agent.js';

export * as instrument from '../instrument.js';

/** The cache of a function that has returned is what the user wants to inspect, so this many are never collected. */
const MAX_RETAINED_CACHES = 200;

export function connectSandbox(label: string, post: (message: PageMessage) => void): Agent {
  retainTableFunctions();
  const retainedCaches: RegisteredCache[] = [];
  registryListeners.add({
    onRegister(cache): void {
      if (retainedCaches.length < MAX_RETAINED_CACHES) retainedCaches.push(cache);
    },
    onLimitExceeded(): void {},
  });
  const agent = createWorkerAgent(label, post);
  return {
    ...agent,
    // A busy worker is terminated with no notice, so its counts go out with every flush.
    flush(): void {
      publishCallCounts();
      agent.flush();
    },
  };
}
