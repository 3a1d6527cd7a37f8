// The build plugin runs this module first in every page and worker. It has no exports, because esbuild would substitute
// them for application globals of the same names.

import { watchWorkers } from './index.js';
import { collectScans } from './scan-collector.js';

watchWorkers();
collectScans();
