import { realpathSync } from 'node:fs';
import type { BuildOptions, PluginBuild } from 'esbuild';
import { type BuildEnvironment, shouldInstrument } from './host/activation.js';
import { createEsbuildTransform } from './host/esbuild-transform.js';
import { getRelativeSpecifier, getStartupModules } from './host/own-files.js';
import { type Options, parseOptions, type Settings } from './options.js';

const NAME = 'lru-lens';
const UNBUNDLED = 'No cache is instrumented: a browser cannot load the devtools unless `bundle` is true.';

function getBuildSigns(options: BuildOptions): BuildEnvironment {
  const { define, minify, minifyIdentifiers, minifySyntax, minifyWhitespace } = options;
  // esbuild's own rule for defining NODE_ENV as "production".
  const isMinified = minify || (minifyIdentifiers && minifySyntax && minifyWhitespace);
  return {
    definedNodeEnv: define?.['process.env.NODE_ENV'],
    impliedProduction: isMinified ? 'minify' : undefined,
  };
}

async function setUp(build: PluginBuild, settings: Settings): Promise<void> {
  const options = build.initialOptions;
  if (!shouldInstrument(settings.enabled, getBuildSigns(options))) return;
  if (!options.bundle && options.platform !== 'node') {
    build.onStart(() => ({ warnings: [{ text: UNBUNDLED }] }));
    return;
  }
  const later = options.plugins?.slice(options.plugins.findIndex(({ name }) => name === NAME) + 1) ?? [];
  if (later.length > 0) {
    const text = `List lruLens() last in \`plugins\`. esbuild gives a file to the first plugin that loads it, so scripts may never reach ${later.map(({ name }) => name).join(', ')}.`;
    build.onStart(() => ({ warnings: [{ text }] }));
  }
  // If `lru-lens` is external, the runtime must be too, or there would be two registries of caches.
  const isExternal = !options.bundle || options.packages === 'external' || options.external?.includes(NAME);
  if (!isExternal) {
    options.inject = [
      ...getStartupModules(settings.panel).map(({ path }) => path),
      ...(options.inject ?? []),
    ];
  }
  const root = realpathSync(options.absWorkingDir ?? process.cwd());
  await createEsbuildTransform(NAME, settings, root, (path) => ({
    getSpecifier: (module) => (isExternal ? module.specifier : getRelativeSpecifier(path, module)),
    isModule: isExternal && options.format === 'esm',
  })).setup(build);
}

/**
 * Shows an application's caches in the LRU panel, if `NODE_ENV` is development, in the environment or in
 * `define`. List it last: esbuild gives each file to the first plugin that loads it.
 */
export default function lruLens(options?: Options): { name: string; setup(build: object): Promise<void> } {
  const settings = parseOptions(options);
  return { name: NAME, setup: (build) => setUp(build as PluginBuild, settings) };
}
