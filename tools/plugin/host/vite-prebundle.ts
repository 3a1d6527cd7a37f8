// Vite bundles dependencies ahead of time, with plugins of their own, and caches the result on disk.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { createRolldownPlugin, type UnpluginOptions } from 'unplugin';
import type { DepOptimizationOptions, Rolldown } from 'vite';
import type { Settings } from '../options.js';
import { computeCacheKey } from './cache-key.js';
import { createEsbuildTransform } from './esbuild-transform.js';
import { createFileFilter, SCRIPT_FILE } from './file-filter.js';
import { getRelativeSpecifier, getStartupModules, INSTRUMENT, IS_INSTALLED } from './own-files.js';
import type { RuntimeImportOptions } from './transform-file.js';
import { runTransformHook } from './transform-hook.js';

/** A dependency's file that any pass wants has one of these words, in a table's name or an import. */
export const MAY_CACHE: RegExp = /[mM]emo|[cC]ache|lru|reselect|toolkit|optimism|mnemonist|["']mem["']/;
const INSTALLED_FILE = /[\\/]node_modules[\\/]/;
const OWN_PACKAGE = /[\\/]node_modules[\\/]lru-lens[\\/]dist[\\/]/;

function isResolvableFrom(root: string): boolean {
  try {
    createRequire(join(root, 'index.html')).resolve(INSTRUMENT.specifier);
    return true;
  } catch {
    return false;
  }
}

function createRolldownTransform(
  name: string,
  settings: Settings,
  root: string,
  getLinking: (path: string) => RuntimeImportOptions,
): Rolldown.RolldownPluginOption {
  const filterFile = createFileFilter(settings, root);
  const hasName = (createPlugin: unknown, prefix: string): boolean =>
    Boolean((createPlugin as { name?: string } | undefined)?.name?.startsWith(prefix));
  const createPlugin = (filter: {
    id: Record<'include' | 'exclude', RegExp>;
    code?: RegExp;
  }): UnpluginOptions => ({
    name,
    transform: {
      filter,
      handler(code, id) {
        return runTransformHook(this, code, id, filterFile(id), getLinking(id));
      },
    },
    rolldown: {
      // The scan for dependencies gets the same plugins, and would transform the application a second time.
      options(options) {
        const plugins = [options.plugins].flat(2);
        if (!plugins.some((createPlugin) => hasName(createPlugin, 'vite:dep-scan'))) return undefined;
        return { ...options, plugins: plugins.filter((createPlugin) => !hasName(createPlugin, name)) };
      },
    },
  });
  // Rolldown applies these filters natively, so most files never reach JavaScript.
  return createRolldownPlugin<undefined, true>(() => [
    createPlugin({ id: { include: INSTALLED_FILE, exclude: OWN_PACKAGE }, code: MAY_CACHE }),
    createPlugin({ id: { include: SCRIPT_FILE, exclude: INSTALLED_FILE } }),
    {
      // The runtime is not minified, and Vite would inline a map of three times its size into each response.
      name: 'lru-lens:omit-runtime-map',
      transform: { filter: { id: OWN_PACKAGE }, handler: (code) => ({ code, map: { mappings: '' } }) },
    },
  ])(undefined);
}

/** Returns `optimizeDeps` options with which dependencies are instrumented and the page has one copy of the runtime. */
export function createPrebundleOptions(
  settings: Settings,
  root: string,
  userOptions: DepOptimizationOptions | undefined,
  hasRolldown: boolean,
): DepOptimizationOptions {
  // The runtime is pre-bundled exactly when an import of `lru-lens` by the application would be.
  const isBundled =
    IS_INSTALLED &&
    isResolvableFrom(root) &&
    !userOptions?.exclude?.includes('lru-lens') &&
    (!userOptions?.noDiscovery || Boolean(userOptions.include?.includes('lru-lens')));
  const specifiers = [INSTRUMENT, ...getStartupModules(settings.panel)].map(({ specifier }) => specifier);
  const getLinking = (path: string): RuntimeImportOptions => ({
    getSpecifier: (module) => (isBundled ? getRelativeSpecifier(path, module) : module.specifier),
  });
  // Vite's cache key includes only the names of these plugins.
  const name = `lru-lens:dependencies:${computeCacheKey(settings)}`;
  return {
    ...(isBundled ? { include: specifiers } : { exclude: specifiers }),
    ...(hasRolldown
      ? { rolldownOptions: { plugins: [createRolldownTransform(name, settings, root, getLinking)] } }
      : { esbuildOptions: { plugins: [createEsbuildTransform(name, settings, root, getLinking)] } }),
  };
}
