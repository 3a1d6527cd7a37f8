// Importing this module connects every cache to the panel. Outside a page or a dedicated worker, as in Node,
// it does nothing.

import { registryListeners } from '../cache/registry.js';
import { HotReloadListener } from './hot-reload.js';
import { linkWindow } from './window-link.js';
import { linkWorker } from './worker-link.js';

export { watchWorkers } from './worker-watch.js';

if ('DedicatedWorkerGlobalScope' in globalThis && typeof location === 'object') {
  linkWorker();
} else if (typeof window !== 'undefined' && typeof window.postMessage === 'function') {
  // Registered first, so that an old cache's disposal is reported before the new cache.
  registryListeners.add(new HotReloadListener());
  linkWindow();
}
