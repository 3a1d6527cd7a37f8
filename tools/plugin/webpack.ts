import { createWebpackPlugin } from 'unplugin';
import type { Compiler, RuleSetRule } from 'webpack';
import { type BuildEnvironment, shouldInstrument } from './host/activation.js';
import { computeCacheKey } from './host/cache-key.js';
import { createFileFilter } from './host/file-filter.js';
import { getStartupModules, LOADER } from './host/own-files.js';
import { hasReactCompiler } from './host/react-compiler.js';
import { hasTypeCheckingRule, isTypeChecked } from './host/ts-loader.js';
import type { LoaderOptions } from './loader.js';
import { type Options, parseOptions, type Settings } from './options.js';

/** The transform runs before a file's other loaders, or after them if one checks types or may be the React Compiler. */
type Phase = 'pre' | 'post';

/** A DefinePlugin. webpack's keeps its argument in `definitions`, and Rspack's in `_args`. */
interface DefinePluginLike {
  definitions?: Definitions;
  _args?: [Definitions?];
}

interface Definitions {
  'process.env.NODE_ENV'?: unknown;
  'process.env'?: { NODE_ENV?: unknown };
}

function getBuildSigns({ options: { mode, plugins, optimization } }: Compiler): BuildEnvironment {
  const [defined] = (plugins as (DefinePluginLike | undefined)[]).flatMap((plugin) => {
    const definitions = plugin?.definitions ?? plugin?._args?.[0];
    return definitions?.['process.env.NODE_ENV'] ?? definitions?.['process.env']?.NODE_ENV ?? [];
  });
  return {
    mode,
    definedNodeEnv: defined ?? (optimization.nodeEnv || undefined),
    impliedProduction: `webpack's default mode, "production"`,
  };
}

function setUp(compiler: Compiler, settings: Settings): void {
  if (!shouldInstrument(settings.enabled, getBuildSigns(compiler))) return;
  const { externals, module } = compiler.options;
  const filterFile = createFileFilter(settings, compiler.context);
  const key = computeCacheKey(settings);
  const isWeb = (): boolean => Boolean(compiler.options.externalsPresets.web);
  // Rspack cannot remove a loader per file, so all files share one phase: `post` if any is type-checked.
  const isRspack = 'rspack' in compiler;
  const isAlwaysLast = hasReactCompiler(compiler.context) || (isRspack && hasTypeCheckingRule(module.rules));
  const phases: Phase[] = isAlwaysLast ? ['post'] : isRspack ? ['pre'] : ['pre', 'post'];
  // The ident is part of a module's identity, and so of the key of webpack's persistent cache.
  const getIdent = (phase: Phase): string => `lru-lens-${phase}-${key}`;
  const createRule = (enforce: Phase): RuleSetRule => ({
    enforce,
    include: (path) => filterFile(path) !== undefined,
    use() {
      const options: LoaderOptions = {
        settings,
        last: enforce === 'post',
        alone: isAlwaysLast,
        byName: !isWeb() && !!externals,
      };
      return [{ loader: LOADER, options, ident: getIdent(enforce) }];
    },
  });
  module.rules = [...module.rules, ...phases.map(createRule)];
  // A rule cannot see a file's other loaders, so the unused phase's loader is removed after resolution. Passing the file
  // through is not enough: on an edit, ts-loader reruns what comes before it in a compilation that has ended.
  compiler.hooks.normalModuleFactory.tap('lru-lens', ({ hooks }): void => {
    hooks.afterResolve.tap('lru-lens', ({ createData }): void => {
      if (phases.length === 1 || !createData.loaders) return;
      const unusedIdent = getIdent(isTypeChecked(createData.loaders) ? 'pre' : 'post');
      createData.loaders = createData.loaders.filter(({ ident }) => ident !== unusedIdent);
    });
  });
  // The target's defaults are filled in only after the plugins are applied.
  compiler.hooks.afterEnvironment.tap('lru-lens', (): void => {
    if (!isWeb()) return;
    for (const { path } of getStartupModules(settings.panel)) {
      // An unnamed entry is prepended to every entry point.
      new compiler.webpack.EntryPlugin(compiler.context, path, { name: undefined }).apply(compiler);
    }
  });
}

/** Shows an application's caches in the LRU panel, in a development build. */
export default function lruLens(options?: Options): { apply(compiler: object): void } {
  const settings = parseOptions(options);
  return createWebpackPlugin<undefined, false>(() => ({
    name: 'lru-lens',
    webpack: (compiler) => setUp(compiler, settings),
  }))(undefined);
}
