import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { usePanelState } from '../../model/stores/hooks.js';
import type { CacheNode } from './cache-tree.js';
import { useCacheTree } from './use-cache-tree.js';

/** Replaces the sidebar in a narrow panel. */
export function CachePicker(): JSX.Element {
  const { cacheId, selectCache, timeline } = usePanelState();
  const tree = useCacheTree();
  const optionElements = useMemo(() => {
    const renderOptions = (node: CacheNode): JSX.Element[] => {
      if (node.kind !== 'cache') return node.children.flatMap(renderOptions);
      const { id } = node.caches[0];
      return [
        <option key={id} value={id}>
          {timeline.getLatestState(id)?.disposed ? `${node.label} (disposed)` : node.label}
        </option>,
      ];
    };
    return tree.map((node) =>
      node.children.length === 0 ? (
        renderOptions(node)
      ) : (
        <optgroup key={node.id} label={node.label}>
          {renderOptions(node)}
        </optgroup>
      ),
    );
  }, [tree, timeline]);
  return (
    <select
      class="lru-select lru-cache-picker"
      aria-label="Cache"
      title={timeline.caches.get(cacheId ?? 0)?.name}
      value={cacheId}
      onChange={(event) => selectCache(Number(event.currentTarget.value))}
    >
      {optionElements}
    </select>
  );
}
