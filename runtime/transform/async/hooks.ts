import { STEP_GLOBAL } from '../../memoize/async/index.js';

/** A condition that is false where the runtime is not loaded. */
export const HAS_RUNTIME: string = `typeof ${STEP_GLOBAL}=="function"`;

/** The runtime's global function, or the identity where the runtime is not loaded. */
export const HOOK_FUNCTION: string = `(${HAS_RUNTIME}?${STEP_GLOBAL}:v=>v)`;
