export { HOOK, STEP, STEP_GLOBAL } from './steps.js';
