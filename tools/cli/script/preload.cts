// Loaded with --require, by the script's process and by its workers and child processes. Under --import a CommonJS
// script would start inside a promise job, which changes the order of its callbacks. A child process may be an old
// version of Node, so this file uses no recent syntax.
type Messages = typeof import('./messages.js');

const SETTINGS_VARIABLE: Messages['SETTINGS_VARIABLE'] = 'LRU_LENS_RUN';
const DESCENDANT_VARIABLE: Messages['DESCENDANT_VARIABLE'] = 'LRU_LENS_PARENT';
const MIN_NODE_VERSION = 26;

/** Reads and deletes an environment variable, so that the script sees the environment unchanged. */
function takeVariable<T>(name: string): T | undefined {
  const json = process.env[name];
  delete process.env[name];
  return json === undefined ? undefined : JSON.parse(json);
}

/** Returns the settings of a child process, and removes what its parent added to its options. */
function takeChildSettings(): import('./messages.js').DescendantSettings | undefined {
  const settings = takeVariable<import('./messages.js').DescendantSettings>(DESCENDANT_VARIABLE);
  if (!settings) return undefined;
  // A shell between the two processes may have added options of its own.
  const preloadOption = `--require ${JSON.stringify(__filename)} `;
  const nodeOptions = (process.env.NODE_OPTIONS || '').replace(preloadOption, '');
  if (nodeOptions === '' && settings.nodeOptions === undefined) delete process.env.NODE_OPTIONS;
  else process.env.NODE_OPTIONS = nodeOptions;
  if (process.execArgv[0] === `--stack-size=${settings.stackSize}`) process.execArgv.shift();
  return settings;
}

function instrumentThread(): void {
  const { isMainThread, isInternalThread, getEnvironmentData }: typeof import('node:worker_threads') =
    require('node:worker_threads');
  const settings = isMainThread && takeVariable<import('./messages.js').Settings>(SETTINGS_VARIABLE);
  if (settings) {
    const { CHILD_DESCRIPTORS }: Messages = require('./messages.js');
    const script: typeof import('./instrument-process.js') = require('./instrument-process.js');
    script.instrumentProcess(settings, CHILD_DESCRIPTORS, 'parent');
    return;
  }
  const inherited = isMainThread ? takeChildSettings() : getEnvironmentData(DESCENDANT_VARIABLE);
  const isSupported =
    parseInt(process.versions.node, 10) >= MIN_NODE_VERSION && process.features.require_module;
  if (!inherited || !isSupported || isInternalThread) return;
  if (!isMainThread) require('node:worker_threads').setEnvironmentData(DESCENDANT_VARIABLE, undefined);
  const descendant: typeof import('./instrument-descendant.js') = require('./instrument-descendant.js');
  descendant.instrumentDescendant(inherited as import('./messages.js').DescendantSettings);
}

// The command's options come last. A worker that passed --stack-size on to another worker would throw.
const preloadIndex: number = process.execArgv.lastIndexOf(__filename);
if (preloadIndex > 0) process.execArgv.splice(preloadIndex - 1);
instrumentThread();
for (const path of Object.keys(require.cache)) if (path.startsWith(__dirname)) delete require.cache[path];
