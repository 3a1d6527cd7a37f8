// In the sandbox's bundle, the `node:` imports resolve to the npm packages of the same names.

import assert from 'node:assert';
import buffer from 'node:buffer';
import events from 'node:events';
import util from 'node:util';
import { format, inspect } from 'node-inspect-extracted';
import * as path from 'pathe';
import { createFileSystem } from './file-system.js';
import { createOutputStream, type ProcessOptions } from './process.js';
import { LineReader, type StandardInput } from './standard-input.js';

/** Creates the built-in modules that the playground provides, by name without `node:`. */
export function createBuiltInModules(process: object, options: ProcessOptions): Record<string, unknown> {
  const output = createOutputStream('log', options.write);
  const fs = createFileSystem(options);
  const readline = {
    createInterface: (source: StandardInput | { input: StandardInput }) =>
      new LineReader(('input' in source ? source.input : source).getText(), output.write),
  };
  return {
    assert,
    'assert/strict': assert.strict,
    buffer,
    events,
    fs,
    'fs/promises': fs.promises,
    os: { EOL: '\n' },
    path,
    perf_hooks: { performance },
    process,
    readline,
    'readline/promises': readline,
    'timers/promises': {
      setTimeout: (delay: number, value: unknown) =>
        new Promise((resolve) => setTimeout(resolve, delay, value)),
    },
    url: {
      URL,
      fileURLToPath: (url: string | URL) => new URL(url).pathname,
      pathToFileURL: (file: string) => new URL(file, 'file:///'),
    },
    util: { ...util, format, inspect },
  };
}
