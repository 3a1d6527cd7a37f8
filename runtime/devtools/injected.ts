// The runtime that the extension evaluates in each frame and worker of a page that has no plugin.

import { watchWorkers } from './index.js';

export * from './instrument.js';

watchWorkers();
