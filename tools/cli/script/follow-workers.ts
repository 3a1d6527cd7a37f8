import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import workerThreads, { type WorkerOptions } from 'node:worker_threads';
import { isOwnFile } from '../../plugin/host/own-files.js';
import { PRELOAD_PATH } from './entry-paths.js';
import { DESCENDANT_VARIABLE, type DescendantSettings } from './messages.js';

const DEFAULT_STACK_SIZE_MB = 4;
/** Instrumentation adds stack frames to each level of a recursion: see stack-size.ts. */
const STACK_FACTOR = 7;

function getWorkerPath(filename: unknown, options: WorkerOptions): string | undefined {
  if (filename instanceof URL) return filename.protocol === 'file:' ? fileURLToPath(filename) : undefined;
  return typeof filename === 'string' && !options.eval ? resolve(filename) : undefined;
}

/** @param isInherited The options of this thread include the preload. */
function addPreload(options: WorkerOptions, isInherited: boolean): WorkerOptions {
  const { execArgv, env, resourceLimits } = options;
  // With `execArgv` or an `env` object, a worker parses its options anew.
  const inheritsPreload = isInherited && !execArgv && !(env && typeof env === 'object');
  const stackSizeMb = (resourceLimits?.stackSizeMb ?? DEFAULT_STACK_SIZE_MB) * STACK_FACTOR;
  return Object.create(options, {
    resourceLimits: { value: { ...resourceLimits, stackSizeMb } },
    ...(!inheritsPreload && {
      execArgv: { value: [...(execArgv || process.execArgv), '--require', PRELOAD_PATH] },
    }),
  });
}

/** Makes each worker that this thread starts connect to the supervisor. */
export function followWorkers(getSettings: () => DescendantSettings | undefined, isInherited: boolean): void {
  const { Worker, setEnvironmentData } = workerThreads;
  const proxy = new Proxy(Worker, {
    construct(_, args, newTarget): object {
      const construct = (parameters: unknown[]): object => Reflect.construct(Worker, parameters, newTarget);
      const [filename, options = {}] = args;
      if (Object(options) !== options || !Array.isArray(options.execArgv || [])) return construct(args);
      const workerPath = getWorkerPath(filename, options);
      const settings = workerPath && isOwnFile(workerPath) ? undefined : getSettings();
      if (!settings) return construct(args);
      // The worker gets a copy of the environment data as it is constructed.
      setEnvironmentData(DESCENDANT_VARIABLE, { ...settings, workerPath });
      try {
        return construct([filename, addPreload(options, isInherited)]);
      } catch (error) {
        // A worker can inherit options that it would reject in `execArgv`.
        if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_INVALID_EXEC_ARGV') throw error;
        return construct(args);
      } finally {
        setEnvironmentData(DESCENDANT_VARIABLE, undefined as never);
      }
    },
  });
  Worker.prototype.constructor = proxy;
  workerThreads.Worker = proxy;
  syncBuiltinESMExports();
}
