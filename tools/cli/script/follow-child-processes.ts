// Adds the preload to NODE_OPTIONS of each child process, so that it also reaches a Node process behind a shell or a
// package manager. The preload restores the variable, so no Node process sees it in `process.env`.
import childProcess, { type SpawnSyncOptions } from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import { PRELOAD_PATH } from './entry-paths.js';
import { DESCENDANT_VARIABLE, type DescendantSettings, SETTINGS_VARIABLE } from './messages.js';

/** The arguments of a child process, as Node has normalized them for `ChildProcess.prototype.spawn`. */
interface NormalizedOptions {
  file: string;
  /** Begins with argv0. */
  args: string[];
  envPairs?: string[];
  uid?: number;
}

interface Launch {
  command: string[];
  env: NodeJS.ProcessEnv;
  uid: number | undefined;
}

interface Additions {
  env: Record<string, string>;
  /** These go before the child's own arguments. */
  nodeArgs: string[];
}

type GetSettings = () => DescendantSettings | undefined;

/** With these options Node could not load the preload, or would save it in a snapshot. */
const INCOMPATIBLE_OPTION =
  /--(?:(?:experimental-)?permission|build-snapshot|build-sea|experimental-sea-config)\b/;
const { stringify } = JSON;

/** Returns undefined if the child must be left alone. */
function planAdditions({ command, env, uid }: Launch, getSettings: GetSettings): Additions | undefined {
  const nodeOptions = env.NODE_OPTIONS;
  const isOtherUser = uid != null && uid !== process.getuid?.();
  if (
    isOtherUser ||
    SETTINGS_VARIABLE in env ||
    INCOMPATIBLE_OPTION.test([nodeOptions, ...command].join(' '))
  )
    return undefined;
  const settings = getSettings();
  if (!settings) return undefined;
  const isNode = command[0] === process.execPath || command[0] === 'node';
  return {
    env: {
      NODE_OPTIONS: `--require ${stringify(PRELOAD_PATH)} ${nodeOptions ?? ''}`,
      [DESCENDANT_VARIABLE]: stringify({ ...settings, nodeOptions }),
    },
    // NODE_OPTIONS does not allow this option.
    nodeArgs: isNode ? [`--stack-size=${settings.stackSize}`] : [],
  };
}

/** `spawn`, `fork`, `exec`, `execFile` and `cluster.fork` all end in this method. */
function wrapSpawn(getSettings: GetSettings): void {
  const prototype = childProcess.ChildProcess.prototype as unknown as {
    spawn(options: NormalizedOptions): unknown;
  };
  prototype.spawn = new Proxy(prototype.spawn, {
    apply(spawn, child, [options]: [NormalizedOptions]): unknown {
      if (!Array.isArray(options?.args) || !Array.isArray(options.envPairs))
        return spawn.call(child, options);
      const { file, args, envPairs, uid } = options;
      const env = Object.fromEntries(envPairs.map((pair) => pair.split(/(?<=.)=(.*)/s, 2)));
      const additions = planAdditions({ command: [file, ...args.slice(1)], env, uid }, getSettings);
      if (!additions) return spawn.call(child, options);
      try {
        return spawn.call(child, {
          ...options,
          args: args.toSpliced(1, 0, ...additions.nodeArgs),
          envPairs: Object.entries({ ...env, ...additions.env }).map((entry) => entry.join('=')),
        });
      } finally {
        child.spawnargs = args;
      }
    },
  });
}

/** Rewrites the arguments `(file, args?, options?)`. Invalid ones are returned unchanged, for Node to reject. */
function rewriteSyncArguments(parameters: unknown[], hasArgs: boolean, getSettings: GetSettings): unknown[] {
  const [file, second, third] = parameters;
  const isSecondArgs = hasArgs && (second == null || Array.isArray(second));
  const args = ((isSecondArgs && second) || []) as string[];
  const options = ((isSecondArgs ? third : second) ?? {}) as SpawnSyncOptions;
  if (typeof file !== 'string' || typeof options !== 'object' || Array.isArray(options)) return parameters;
  const env: NodeJS.ProcessEnv = {};
  const inheritedEnv = options.env || process.env;
  // Node includes the properties of the prototype.
  for (const name in inheritedEnv) env[name] = inheritedEnv[name];
  const additions = planAdditions({ command: [file, ...args], env, uid: options.uid }, getSettings);
  if (!additions) return parameters;
  const newOptions = { ...options, env: { ...env, ...additions.env } };
  if (!hasArgs) return [file, newOptions];
  return [file, options.shell ? args : [...additions.nodeArgs, ...args], newOptions];
}

function wrapSyncFunction(name: 'spawnSync' | 'execFileSync' | 'execSync', getSettings: GetSettings): void {
  const proxy = new Proxy(childProcess[name], {
    apply(run, receiver, parameters): unknown {
      const rewritten = rewriteSyncArguments(parameters, name !== 'execSync', getSettings);
      try {
        return Reflect.apply(run, receiver, rewritten);
      } catch (error) {
        // The error of `execFileSync` quotes the command.
        const [, args] = rewritten;
        const addedArg = Array.isArray(args) && args[0] !== (parameters[1] as string[])?.[0] && args[0];
        if (addedArg && error instanceof Error) {
          error.stack = error.stack?.replace(` ${addedArg}`, '');
          error.message = error.message.replace(` ${addedArg}`, '');
        }
        throw error;
      }
    },
  });
  Reflect.set(childProcess, name, proxy);
}

/** Makes each Node process that this thread starts, directly or not, connect to the supervisor. */
export function followChildProcesses(getSettings: GetSettings): void {
  wrapSpawn(getSettings);
  for (const name of ['spawnSync', 'execFileSync', 'execSync'] as const) wrapSyncFunction(name, getSettings);
  syncBuiltinESMExports();
}
