// Node spends longer on resolving and loading a module than on its code, so the command and the plugins are bundled,
// with their own tree-shaken copy of the runtime. Each dynamic import stays a chunk that is loaded on demand.

import { readFileSync } from 'node:fs';
import { dirname, join, posix, relative, resolve, sep } from 'node:path';
import { build, type Plugin } from 'vite';
import packageJson from '../package.json' with { type: 'json' };
import {
  COMMON_BUILD_OPTIONS,
  COMMON_CONFIG,
  isInstalledWithPackage,
  listFiles,
  replaceCompiledFiles,
} from './bundle-options.js';

/** A relative path that is not the specifier of an import, as in `new URL('./a.js', …)` or `require('./a.js')`. */
const PATH_LITERAL = /(?<!from |import |import\()['"](\.\.?\/[\w./-]+\.js)['"]/g;
const MODULE_URL_PLACEHOLDER = /__MODULE_URL__\("([^"]+)"\)/g;

const getPosixPath = (from: string, to: string): string => relative(from, to).replaceAll(sep, '/');

/** Returns the files that keep their paths: those that package.json names, and those that are loaded by path. */
function listEntries(tools: string): string[] {
  const exported = JSON.stringify([packageJson.exports, packageJson.bin]).matchAll(
    /dist\/lib\/tools\/([^"]+)/g,
  );
  const files = listFiles(tools, /\.c?js$/);
  const loadedByPath = files.flatMap((file) =>
    Array.from(readFileSync(file, 'utf8').matchAll(PATH_LITERAL), ([, path]) => join(dirname(file), path)),
  );
  return [
    ...Array.from(exported, ([, path]) => join(tools, path)),
    join(tools, 'plugin/loader.js'),
    ...loadedByPath.filter((path) => files.includes(path)),
  ];
}

/** Returns a plugin with which `import.meta.url` is the URL that a module had before it was moved into a chunk. */
function preserveModuleUrls(tools: string): Plugin {
  return {
    name: 'preserve-module-urls',
    enforce: 'pre',
    transform(code, id): string | undefined {
      const path = getPosixPath(tools, id);
      if (path.startsWith('../')) return undefined;
      if (/import\.meta\.\w*name/.test(code))
        this.error(`${path} must derive its paths from import.meta.url`);
      return code.replaceAll('import.meta.url', `__MODULE_URL__("${path}")`);
    },
    renderChunk: (code, { fileName }) =>
      code.replace(
        MODULE_URL_PLACEHOLDER,
        (_, path) => `new URL("${posix.relative(posix.dirname(fileName), path)}", import.meta.url).href`,
      ),
  };
}

/** Returns a plugin with which code in the script's process imports the runtime that the script itself uses. */
function shareRuntimeWithScript(library: string): Plugin {
  const isInside = (directory: string, path: string): boolean =>
    resolve(path).startsWith(join(library, directory) + sep);
  return {
    name: 'share-runtime-with-script',
    enforce: 'pre',
    resolveId(specifier, importer) {
      if (!importer || !isInside('tools/cli/script', importer)) return undefined;
      const path = join(dirname(importer), specifier);
      return isInside('runtime', path)
        ? { id: `/${getPosixPath(library, path)}`, external: 'absolute' }
        : undefined;
    },
    renderChunk: (code, { fileName }) =>
      code.replaceAll('"/runtime/', `"${'../'.repeat(fileName.split('/').length)}runtime/`),
  };
}

/**
 * Returns a plugin that replaces each named import of a built-in module with `process.getBuiltinModule`. An import
 * evaluates all of the module's lazy getters, which loads dozens of Node's internal modules that nothing here uses.
 */
function avoidBuiltinImports(): Plugin {
  return {
    name: 'avoid-builtin-imports',
    renderChunk: (code) =>
      code.replace(
        /^import (\{[^}]*\}) from ("node:[^"]+");$/gm,
        (_, names, specifier) =>
          `const ${names.replaceAll(' as ', ': ')} = process.getBuiltinModule(${specifier});`,
      ),
  };
}

/** Rewrites the compiled tools in `library`. */
export async function bundleTools(library: string): Promise<void> {
  const tools = join(library, 'tools');
  const entries = listEntries(tools).map((path) => [getPosixPath(tools, path).replace(/\.js$/, ''), path]);
  await build({
    ...COMMON_CONFIG,
    plugins: [
      preserveModuleUrls(tools),
      shareRuntimeWithScript(library),
      avoidBuiltinImports(),
      replaceCompiledFiles(tools),
    ],
    ssr: { noExternal: true },
    build: {
      ...COMMON_BUILD_OPTIONS,
      outDir: tools,
      ssr: true,
      rolldownOptions: {
        input: Object.fromEntries(entries),
        external: isInstalledWithPackage,
        preserveEntrySignatures: 'strict',
        optimization: { inlineConst: true },
        output: {
          entryFileNames: '[name].js',
          chunkFileNames: 'chunks/[name].js',
          minifyInternalExports: false,
          topLevelVar: false,
          comments: { jsdoc: false },
        },
      },
    },
  });
}
