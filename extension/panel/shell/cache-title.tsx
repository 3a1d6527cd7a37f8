import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { SourceLocationLink } from '../features/summary/source-location-link.js';
import { useSelectedCache } from '../model/stores/hooks.js';
import { Icon } from '../ui/components/icon.js';
import { findCachePath } from './sidebar/cache-tree.js';
import { useCacheTree } from './sidebar/use-cache-tree.js';

/** The name and the source location of the selected cache. The sidebar may have it in a collapsed group. */
export function CacheTitle(): JSX.Element | null {
  const cache = useSelectedCache();
  const tree = useCacheTree();
  const label = useMemo(() => findCachePath(tree, cache?.id).at(-1)?.label, [tree, cache]);
  if (cache === undefined) return null;
  return (
    <div class="lru-cache-title">
      <Icon name={cache.kind} />
      <h2 class="lru-ellipsis" title={cache.dependency ? `${label}, in ${cache.dependency}` : label}>
        {label}
      </h2>
      <SourceLocationLink cache={cache} />
    </div>
  );
}
