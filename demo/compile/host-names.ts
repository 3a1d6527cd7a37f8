/** The variable through which compiled code reaches the sandbox's `ProgramHost`. */
export const HOST = '__playground';

/** The global function that compiled code calls in every loop iteration and function call. */
export const HEARTBEAT = '__heartbeat';

/** The name of the editor's code in source locations and stack traces. */
export const PROGRAM_FILE = 'playground';
