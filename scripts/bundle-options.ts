// What the bundles of dist/lib and dist/cjs have in common.

import { readdirSync, rmSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import type { InlineConfig, Plugin } from 'vite';
import packageJson from '../package.json' with { type: 'json' };
import { ROOT } from './paths.js';

export const COMMON_CONFIG = { configFile: false, root: ROOT, logLevel: 'error' } satisfies InlineConfig;

export const COMMON_BUILD_OPTIONS = {
  emptyOutDir: false,
  minify: false,
  target: 'es2025',
  reportCompressedSize: false,
  license: { fileName: 'THIRD-PARTY-NOTICES.md' },
} satisfies InlineConfig['build'];

/** Whether `specifier` resolves in an installed copy. Every other package is compiled into the bundle. */
export function isInstalledWithPackage(specifier: string): boolean {
  const [name] = /^(?:@[^/]+\/)?[^/]*/.exec(specifier) as RegExpExecArray;
  return isBuiltin(specifier) || Object.hasOwn(packageJson.dependencies, name);
}

/** Returns the absolute paths of the files below `directory` whose names match `pattern`. */
export function listFiles(directory: string, pattern: RegExp): string[] {
  const names = readdirSync(directory, { recursive: true, encoding: 'utf8' });
  return names.filter((name) => pattern.test(name)).map((name) => join(directory, name));
}

/** Returns a plugin that deletes the compiler's `.js` files in `directory` before the bundle is written there. */
export function replaceCompiledFiles(directory: string): Plugin {
  const compiledPaths = listFiles(directory, /\.js$/);
  return {
    name: 'replace-compiled-files',
    generateBundle(): void {
      for (const path of compiledPaths) rmSync(path);
    },
  };
}
