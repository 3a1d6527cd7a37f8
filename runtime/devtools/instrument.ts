// The functions that transformed code calls. They are internal, because the plugin ships with this file. Importing it
// does not connect to a panel: the plugin also loads connect.ts.

import { followAsyncCalls } from '../memoize/async/follow.js';

export { watchCache } from '../adapters/caches/index.js';
export {
  enterOwnSite,
  enterSite,
  excludeFromCounts,
  exitSite,
  inheritSite,
  watchMemoizer,
  withMemberSite,
} from '../adapters/memoizers/index.js';
export { createClassSite } from '../capture/classes/class-site.js';
export { nameInstance } from '../capture/classes/instances.js';
export { createOriginMarker } from '../capture/origins/origin-marker.js';
export * from '../capture/react/index.js';
export { createRecursionSite } from '../capture/recursions/recursion-site.js';
export { createTableSite } from '../capture/tables/table-site.js';
export { defineGlobals, watchBundledMemoizer } from './bundle-hooks.js';
export { startModule } from './hot-reload.js';

followAsyncCalls();
