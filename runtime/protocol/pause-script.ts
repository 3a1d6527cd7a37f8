/** The global that holds the function in which a breakpoint pauses. */
export const PAUSE_NAME = '__LRU_LENS_PAUSE__';

/**
 * Defines that function. DevTools skips a `debugger` statement in an ignore-listed file, as everything in
 * node_modules is by default, so the statement needs a script of its own.
 */
export const PAUSE_SCRIPT = `void (globalThis.${PAUSE_NAME} = function cacheBreakpoint(reason, key) {
  // Paused by a breakpoint in the LRU panel, which shows the cache as it is now.
  // Your own code is further down the Call Stack.
  debugger;
});
//# sourceURL=lru-lens-breakpoint.js`;
