export { enterHook, exitHook } from './hook-call.js';
export { exitRender } from './memo-monitor.js';
export { registerRenderer } from './mount-tracker.js';
export { registerReact } from './owner.js';
export { createReactSites } from './react-site.js';
export { watchTableMemo } from './table-memo.js';
export { enterComponent, enterRender, reportComparison, reportSimpleMemo, watchMemo } from './watch-memo.js';
