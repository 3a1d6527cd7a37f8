import { execFileSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import { ROOT } from '../scripts/paths.js';

/** Bundles `setUp`, runs it and then `script` in a process of their own, and returns the numbers that it prints. */
export function runInNewProcess(setUp: string, script: string, flags: string[] = []): number[] {
  const [bundle] = buildSync({
    stdin: { contents: setUp, resolveDir: ROOT },
    bundle: true,
    write: false,
  }).outputFiles;
  return JSON.parse(execFileSync(process.execPath, flags, { input: bundle.text + script, encoding: 'utf8' }));
}

/** The runtime as `lens`, and a watcher as the devtools have one. */
export const INSTRUMENTATION_SETUP = `import * as lens from './runtime/devtools/instrument.js';
  import { Watcher } from './runtime/capture/watcher.js';
  new Watcher(100000, { onHighWaterMark() {}, onTaskEnd() {} }).watchAll();
  globalThis.lens = lens;`;
