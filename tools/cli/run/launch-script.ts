// `lru-lens run`. The command normally becomes the supervisor and starts the script as its child. But Node has
// already applied its options to the command's process, and some of what that process has cannot be repeated in
// a child or handed to one. Then the roles are swapped: see run-in-process.ts.
import { fstatSync } from 'node:fs';
import { createRequire, enableCompileCache, registerHooks } from 'node:module';
import { resolve } from 'node:path';
import { checkOutputs } from '../check-outputs.js';
import type { RunCommand } from '../command-line.js';
import { handleOutputErrors } from '../terminal/errors.js';
import { spawnScript } from './spawn-script.js';

/** A preload would run twice, the debugger's port is taken, and the child's preload needs `require(esm)`. */
const PROCESS_BOUND_OPTION =
  /(?:^|\s)"?(?:-r|--(?:require|import|(?:experimental[-_])?loader|inspect(?:-brk|-wait)?|no-(?:experimental-)?require-module))(?:[=\s"]|$)/;
const DESCRIPTOR_PATH = /\/(?:dev|proc\/self)\/fd\/\d/;
const DEFAULT_CONDITIONS = new Set(['node', 'import', 'require', 'module-sync', 'node-addons']);

/** Whether the shell passed a descriptor above 2, as in `3< input.txt`. Node itself keeps no regular file open. */
function hasInheritedDescriptor(): boolean {
  return [3, 4, 5, 6, 7, 8, 9].some((descriptor) => {
    try {
      const stats = fstatSync(descriptor);
      // On Linux, Node's own first descriptor is an epoll instance.
      return (
        stats.isFile() ||
        (descriptor === 3 && process.platform === 'linux' && (stats.isFIFO() || stats.isSocket()))
      );
    } catch {
      return false;
    }
  });
}

function shouldRunInProcess({ args }: RunCommand): boolean {
  // Windows has no mkfifo, and under Yarn Plug'n'Play the supervisor needs the preload to load its own files.
  if (process.platform === 'win32' || process.versions.pnp) return false;
  return (
    PROCESS_BOUND_OPTION.test([process.env.NODE_OPTIONS, ...process.execArgv].join(' ')) ||
    process.send !== undefined ||
    args.some((arg) => DESCRIPTOR_PATH.test(arg)) ||
    hasInheritedDescriptor()
  );
}

/** Resolves `script` as Node does, which tries extensions and a directory's index. */
function resolveScript(script: string): string {
  try {
    return createRequire(import.meta.url).resolve(resolve(script));
  } catch {
    throw new Error(`Cannot run ${script}: no such file`);
  }
}

/** Returns the exit code, or undefined if the script runs in this process and sets its own. */
export async function launchScript(command: RunCommand): Promise<number | undefined> {
  checkOutputs([command.trace, command.html], [resolveScript(command.script)]);
  if (shouldRunInProcess(command)) {
    await (await import('./run-in-process.js')).runInProcess(command);
    return undefined;
  }
  handleOutputErrors();
  const live = command.open
    ? await (await import('../live/live-panel.js')).startLivePanel(command)
    : undefined;
  // The script's process starts up while this one loads the supervisor.
  const scriptProcess = spawnScript(command);
  enableCompileCache();
  // --conditions is meant for the script. With `browser` it would select the wrong build of our parser.
  registerHooks({
    resolve: (specifier, context, next) =>
      next(specifier, {
        ...context,
        conditions: context.conditions.filter((name) => DEFAULT_CONDITIONS.has(name)),
      }),
  });
  const { superviseAndReport, exitLikeScript } = await import('./run-script.js');
  const outcome = await superviseAndReport(command, scriptProcess, live?.hub);
  await live?.finish(outcome);
  return exitLikeScript(outcome);
}
