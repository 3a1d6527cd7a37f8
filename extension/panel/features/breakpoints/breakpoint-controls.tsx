import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { usePanel, usePanelStore, useSelectedCache, useStore } from '../../model/stores/hooks.js';
import { Popover } from '../../ui/components/popover.js';
import { ToolbarButton, ToolbarSeparator } from '../../ui/components/toolbar.js';
import { hasFunction } from '../editing/editing-store.js';
import { BreakpointForm } from './breakpoint-form.js';
import { getBreakpointStore, getCacheBreakpoints, getNoPageReason } from './breakpoint-store.js';
import { canOpenSource, goToSource } from './go-to-source.js';

/** Buttons in the Entries toolbar, after the cache's actions. */
export function BreakpointControls(): JSX.Element | null {
  const store = usePanelStore();
  const cache = useSelectedCache();
  const saved = useStore(getBreakpointStore(store), (state) => state.saved);
  const noPageReason = usePanel(getNoPageReason);
  const [anchor, setAnchor] = useState<Element>();
  if (cache === undefined) return null;

  const list = noPageReason ? [] : getCacheBreakpoints(saved, cache);
  // Without a location, only DevTools can open the cache's function, and only outside a worker.
  const hasSource = cache.place
    ? canOpenSource(store)
    : !noPageReason &&
      store.getState().connection.transport.showSource !== undefined &&
      cache.source.kind !== 'worker' &&
      !cache.lacks?.source &&
      hasFunction(cache, 'source');
  return (
    <>
      <ToolbarSeparator />
      <ToolbarButton
        icon={list.length > 0 ? 'breakpoint-filled' : 'breakpoint'}
        label="Breakpoints"
        title={noPageReason ?? 'Pause in the debugger on a miss, put or eviction'}
        text={list.length > 0 ? String(list.length) : undefined}
        pressed={list.length > 0}
        disabled={noPageReason !== undefined}
        onClick={(event) => setAnchor(event.currentTarget)}
      />
      {hasSource && (
        <ToolbarButton icon="code" label="Go to source" onClick={() => goToSource(store, cache)} />
      )}
      {anchor && !noPageReason && (
        <Popover anchor={anchor} label="Breakpoints" onClose={() => setAnchor(undefined)}>
          <BreakpointForm cache={cache} list={list} />
        </Popover>
      )}
    </>
  );
}
