import { RUNTIME_NAME } from '../../../../runtime/transform/bundles/index.js';

/** The path contains `node_modules`, which DevTools ignore-lists by default. */
const SOURCE_URL = '\n//# sourceURL=lru-lens:///node_modules/lru-lens/runtime.js';

export interface RuntimeScripts {
  forFrame: string;
  forWorker: string;
}

/** Returns the scripts that define the runtime's global in the frames and workers of a page at `origin`. */
export async function loadRuntimeScripts(origin: string): Promise<RuntimeScripts> {
  // It declares the variable `runtime`.
  const bundle = await (await fetch('injected-runtime.js')).text();
  const defineRuntime = `() => {
    ${bundle}
    Object.defineProperty(globalThis, '${RUNTIME_NAME}', { value: { ...runtime }, configurable: true });
    return ${RUNTIME_NAME};
  }`;
  // Commands do not reach a page while it navigates, so the script cannot be removed before another origin loads.
  // An ancestor's origin is 'null' if it is opaque or hidden by a referrer policy.
  const isInScope = `[${JSON.stringify(origin)}, 'null'].includes([location.origin, ...[...location.ancestorOrigins].reverse()].at(window === top ? 0 : 1))`;
  return {
    forFrame: `if (${isInScope} && !('${RUNTIME_NAME}' in window)) void (${defineRuntime})();${SOURCE_URL}`,
    // A worker that waits for the debugger has no timers yet, and reading its `location` crashes the renderer.
    forWorker: `void Object.defineProperty(globalThis, '${RUNTIME_NAME}', { get: ${defineRuntime}, configurable: true });${SOURCE_URL}`,
  };
}
