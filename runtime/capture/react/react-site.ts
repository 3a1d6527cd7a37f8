import { register } from '../../cache/registry.js';
import {
  type CacheMetadata,
  FEATURES,
  getValueOwner,
  REACT_APIS,
  type ReactApi,
} from '../../protocol/events.js';
import { ReactCache } from './react-cache.js';
import type { ReactSiteSpec } from './site-spec.js';

const UNWATCHED_REASON =
  'React compares these props inside react-dom, which was not instrumented: it is external to the bundle, loaded from a script tag or excluded. Instances under that renderer are not counted. To watch them, let the plugin transform react-dom.';

function listUnsupportedFeatures(api: ReactApi): CacheMetadata['lacks'] {
  const owner = getValueOwner(api);
  const readOnly = `These values belong to ${owner}, so they cannot be edited.`;
  return {
    ...Object.fromEntries(FEATURES.filter((name) => name !== 'calls').map((name) => [name, readOnly])),
    recompute: `These values belong to ${owner}, which computes them only during a render.`,
    source: `${owner} keeps no function for this value.`,
  };
}

const UNSUPPORTED_FEATURES = Object.fromEntries(REACT_APIS.map((api) => [api, listUnsupportedFeatures(api)]));
const UNWATCHED_FEATURES: CacheMetadata['lacks'] = { ...UNSUPPORTED_FEATURES.memo, calls: UNWATCHED_REASON };

/** One call of `useMemo`, `useCallback` or `memo` in the source. Its cache is registered at its first render. */
export class ReactSite {
  /** The site that took this one's place when its module was hot-reloaded. */
  replacement: ReactSite | undefined;
  /** Whether the module that provides its hook has been passed to `registerReact`. */
  hasRegisteredReact = false;
  #cache: ReactCache | undefined;
  #cachesByComponent: Map<string, ReactCache> | undefined;
  #unwatchedCaches: Map<string, ReactCache> | undefined;

  constructor(readonly spec: ReactSiteSpec) {}

  getCache(): ReactCache {
    this.#cache ??= this.#createCache(this.spec.name ?? '', this.spec.component ?? '');
    return this.#cache;
  }

  /** For `memo`, which a helper may call with many components. */
  getComponentCache(component: string): ReactCache {
    this.#cachesByComponent ??= new Map();
    const cache = this.#cachesByComponent.get(component) ?? this.#createCache(component, component);
    this.#cachesByComponent.set(component, cache);
    return cache;
  }

  /** For a `memo` whose comparisons cannot be observed. Registers a cache that stays empty and gives the reason. */
  registerUnwatched(component: string): void {
    this.#unwatchedCaches ??= new Map();
    if (!this.#unwatchedCaches.has(component))
      this.#unwatchedCaches.set(component, this.#createCache(component, component, UNWATCHED_FEATURES));
  }

  #createCache(name: string, component: string, lacks = UNSUPPORTED_FEATURES[this.spec.api]): ReactCache {
    const {
      api,
      hasLiteralDependencies,
      hasLiteralCallback,
      reportsRenders,
      component: _,
      ...rest
    } = this.spec;
    const cache = new ReactCache(
      {
        ...rest,
        name,
        kind: 'function',
        library: 'react',
        order: 'none',
        react: { api, component },
        lacks,
      },
      hasLiteralCallback,
    );
    register(cache, cache);
    return cache;
  }
}

/** By file and name, the latest `memo` sites of the application. */
const memoSites = new Map<string, ReactSite>();

/** A transformed module calls this once, before its first statement. */
export function createReactSites(specs: ReactSiteSpec[]): ReactSite[] {
  const sites = specs.map((spec) => new ReactSite(spec));
  const createdSites = new Set(sites);
  // After Fast Refresh, a mounted instance keeps the old module's `memo` object.
  for (const site of sites) {
    const { api, place, name, dependency } = site.spec;
    if (api !== 'memo' || dependency) continue;
    const key = `${place?.file}\n${name}`;
    const oldSite = memoSites.get(key);
    if (oldSite && !createdSites.has(oldSite)) oldSite.replacement = site;
    memoSites.set(key, site);
  }
  return sites;
}
