// The plugin adds 170 of the runtime's modules to every page, and a development server spends longer on finding and
// wrapping them than on their code. So each of their directories becomes one module. Every entry shares those, and
// since the directories are layers, they import each other without a cycle.

import { readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { build } from 'vite';
import packageJson from '../package.json' with { type: 'json' };
import {
  COMMON_BUILD_OPTIONS,
  COMMON_CONFIG,
  isInstalledWithPackage,
  listFiles,
  replaceCompiledFiles,
} from './bundle-options.js';
import { ROOT } from './paths.js';

/** A file joins the first that contains it. The memoizers are separate, so that a bundle with only `observe` has none. */
const JOINED_DIRECTORIES = [
  'protocol',
  'cache',
  'memoize',
  'adapters/memoizers',
  'adapters',
  'capture',
  'devtools',
  'replay',
  'analysis',
  'trace/recording',
  'trace/files',
  'trace/access-log',
];

/** Returns the runtime files that package.json exports or a tool imports. */
function listEntries(library: string): string[] {
  const exported = JSON.stringify(packageJson.exports).matchAll(/dist\/lib\/(runtime\/[^"]+)/g);
  const imported = listFiles(join(library, 'tools'), /\.js$/).flatMap((file) =>
    Array.from(readFileSync(file, 'utf8').matchAll(/['"]((?:\.\.\/)+runtime\/[^'"]+)/g), ([, path]) =>
      join(dirname(file), path),
    ),
  );
  return [...new Set([...Array.from(exported, ([, path]) => join(library, path)), ...imported])];
}

/** An import is left bare when all its bindings were inlined, and esbuild warns of one that has no side effect. */
function removeUnusedImports(code: string, file: string): string {
  const hasEffect = (path: string): boolean =>
    packageJson.sideEffects.some(
      (sideEffectPath) => join(ROOT, sideEffectPath) === join(dirname(file), path),
    );
  return code.replace(/^import "(\.[^"]+)";\n/gm, (line, path) => (hasEffect(path) ? line : ''));
}

/** Rewrites the compiled runtime in `library`. */
export async function joinPageModules(library: string): Promise<void> {
  const runtime = join(library, 'runtime');
  const getModuleName = (file: string): string =>
    relative(runtime, file).replaceAll(sep, '/').replace(/\.js$/, '');
  const entries = listEntries(library);
  const getChunkName = (file: string): string | null => {
    if (entries.includes(join(file))) return null;
    const packageName = /.*node_modules\/([^/]+)/.exec(getModuleName(file))?.[1];
    if (packageName) return `packages/${packageName}`;
    if (!join(file).startsWith(runtime)) return 'packages/helpers';
    return (
      JOINED_DIRECTORIES.find((directory) => getModuleName(file).startsWith(`${directory}/`)) ??
      getModuleName(file)
    );
  };
  await build({
    ...COMMON_CONFIG,
    plugins: [
      replaceCompiledFiles(runtime),
      {
        name: 'remove-unused-imports',
        generateBundle(_, bundle): void {
          for (const [name, chunk] of Object.entries(bundle))
            if (chunk.type === 'chunk') chunk.code = removeUnusedImports(chunk.code, join(runtime, name));
        },
      },
    ],
    build: {
      ...COMMON_BUILD_OPTIONS,
      outDir: runtime,
      lib: { entry: Object.fromEntries(entries.map((file) => [getModuleName(file), file])), formats: ['es'] },
      rolldownOptions: {
        external: isInstalledWithPackage,
        preserveEntrySignatures: 'allow-extension',
        optimization: { inlineConst: true },
        output: {
          entryFileNames: '[name].js',
          chunkFileNames: '[name].js',
          minifyInternalExports: false,
          topLevelVar: false,
          comments: { jsdoc: false },
          codeSplitting: { includeDependenciesRecursively: false, groups: [{ name: getChunkName }] },
        },
      },
    },
  });
}
