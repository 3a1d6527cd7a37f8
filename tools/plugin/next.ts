import { NEXT_RENDERER, TOOL_PACKAGES } from '../../runtime/transform/index.js';
import { shouldInstrument } from './host/activation.js';
import { computeCacheKey } from './host/cache-key.js';
import { LOADER, SHOW_PANEL } from './host/own-files.js';
import { type Options, parseOptions } from './options.js';
import lruLens from './webpack.js';

interface WebpackConfig {
  plugins?: unknown[];
}

/** The part of Next.js's configuration that is read here. */
interface NextConfig {
  webpack?: ((config: WebpackConfig, context: { isServer: boolean }) => WebpackConfig) | null;
  turbopack?: { rules?: Record<string, unknown> };
  instrumentationClientInject?: string[];
}

const SCRIPTS = '*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}';

/** NODE_ENV alone is not enough: `next build` keeps the shell's value, and `--debug-prerender` sets it to development. */
function isNextDev(): boolean {
  if (process.env.__NEXT_DEV_SERVER) return true;
  const isBuild = process.argv.includes('build') || Boolean(process.env.IS_NEXT_WORKER);
  return shouldInstrument(undefined, { mode: isBuild ? 'production' : undefined });
}

function extendConfig(config: NextConfig, options: Options | undefined): NextConfig {
  const settings = parseOptions(options);
  const { webpack, turbopack, instrumentationClientInject: first = [] } = config;
  // Turbopack runs loaders in another process, so files that would be skipped are filtered out here.
  const tools = new RegExp(`node_modules/(${TOOL_PACKAGES.join('|')})/`);
  const rule = {
    condition: { all: ['browser', { any: [{ not: { path: tools } }, { path: NEXT_RENDERER }] }] },
    loaders: [
      { loader: LOADER, options: JSON.parse(JSON.stringify({ settings, key: computeCacheKey(settings) })) },
    ],
  };
  const { [SCRIPTS]: same = [], ...others } = turbopack?.rules ?? {};
  return {
    ...config,
    ...(settings.panel && { instrumentationClientInject: [SHOW_PANEL.specifier, ...first] }),
    turbopack: { ...turbopack, rules: { [SCRIPTS]: [rule, same].flat(), ...others } },
    webpack(webpackConfig, context): WebpackConfig {
      const result = webpack ? webpack(webpackConfig, context) : webpackConfig;
      if (!context.isServer)
        result.plugins = [...(result.plugins ?? []), lruLens({ ...options, panel: false, enabled: true })];
      return result;
    },
  };
}

/**
 * Shows the caches of a Next.js application's browser code in the LRU panel, under `next dev` with Turbopack
 * or webpack. For any other command it returns the configuration that it was given.
 */
export default function withLruLens<Config extends object>(
  config: Config = {} as Config,
  options?: Options,
): Config {
  if (!(parseOptions(options).enabled ?? isNextDev())) return config;
  const userConfig: object = config;
  // Next.js also takes a function that returns the configuration, or a promise of it.
  if (typeof userConfig === 'function') {
    return (async (...args: unknown[]) => extendConfig(await userConfig(...args), options)) as Config;
  }
  if (userConfig instanceof Promise)
    return userConfig.then((settled) => extendConfig(settled, options)) as Config;
  return extendConfig(userConfig, options) as Config;
}
