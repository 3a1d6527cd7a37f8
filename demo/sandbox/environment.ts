import { Buffer } from 'node:buffer';
import { PROGRAM_FILE } from '../compile/host-names.js';
import { createConsole } from './console.js';
import { createMemoryStorage } from './memory-storage.js';
import { createBuiltInModules } from './node/built-in-modules.js';
import { createProcess, type ProcessOptions } from './node/process.js';
import { createTimers } from './node/timers.js';
import { createRequire } from './packages.js';

export interface Environment {
  /** The properties to add to the global object. */
  globals: Record<string, unknown>;
  /** The variables that only the program sees. */
  variables: Record<string, unknown>;
  requireModule(specifier: string): unknown;
}

/** Creates what a script written for Node or for a coding site expects to find in scope. */
export function createEnvironment(options: ProcessOptions): Environment {
  const { timers, clearAllTimers } = createTimers();
  const process = createProcess({
    ...options,
    onExit(): void {
      clearAllTimers();
      options.onExit();
    },
  });
  const requireModule = createRequire(createBuiltInModules(process, options));
  const module = { exports: {} };
  return {
    globals: {
      console: createConsole(options.write),
      process,
      Buffer,
      global: globalThis,
      localStorage: createMemoryStorage(),
      // LeetCode provides lodash under this name.
      _: requireModule('lodash'),
    },
    variables: {
      ...timers,
      require: Object.assign(requireModule, { main: module }),
      module,
      exports: module.exports,
      __filename: `/${PROGRAM_FILE}`,
      __dirname: '/',
    },
    requireModule,
  };
}
