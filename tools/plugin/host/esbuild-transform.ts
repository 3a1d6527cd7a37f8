import { extname } from 'node:path';
import type { BuildOptions, Plugin, PluginBuild } from 'esbuild';
import { createEsbuildPlugin } from 'unplugin';
import type { Settings } from '../options.js';
import { createFileFilter, SCRIPT_FILE } from './file-filter.js';
import type { RuntimeImportOptions } from './transform-file.js';
import { runTransformHook } from './transform-hook.js';

/** An import such as `with { type: 'text' }` asks for the file as data, so esbuild is left to load it. */
function skipDataImports(build: PluginBuild): PluginBuild {
  return {
    ...build,
    onLoad: (options, load) => build.onLoad(options, (args) => (args.with?.type ? undefined : load(args))),
  };
}

/** The transform alone, as an esbuild plugin. Vite 7 and earlier pre-bundle dependencies with it too. */
export function createEsbuildTransform(
  name: string,
  settings: Settings,
  root: string,
  getLinking: (path: string) => RuntimeImportOptions,
): Plugin {
  const filterFile = createFileFilter(settings, root);
  let loaders: BuildOptions['loader'];
  const isCode = (path: string): boolean => /^(?:[jt]sx?|default)$/.test(loaders?.[extname(path)] ?? 'js');
  const plugin = createEsbuildPlugin<undefined, false>(() => ({
    name,
    transformInclude: (id) => filterFile(id) !== undefined && isCode(id),
    transform(code, id) {
      return runTransformHook(this, code, id, filterFile(id), getLinking(id));
    },
    esbuild: {
      onLoadFilter: SCRIPT_FILE,
      // The loader that the build's options assign to the file's extension.
      loader: 'default',
      config(options): void {
        loaders = options.loader;
      },
    },
  }))(undefined);
  return { name, setup: (build) => plugin.setup(skipDataImports(build)) };
}
