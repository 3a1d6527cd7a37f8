import type { Measure } from '../../../../runtime/analysis/sizing/index.js';
import { resizeCache } from '../../features/editing/cache-edits.js';
import { getFilesStore, getOpenTrace } from '../../features/recording/files-store.js';
import { replayLogWithLimits } from '../../features/recording/import-file.js';
import type { PanelStore } from '../../model/stores/panel-store.js';

export interface SizeAction {
  verb: 'Resize' | 'Replay';
  /** Rejects with an Error whose message is for the user. */
  apply(size: number): Promise<void>;
}

/** Returns the action that applies another size to the selected cache, or the reason why none is available. */
export function getSizeAction(panel: PanelStore, measure: Measure): SizeAction | string {
  const { timeline, imported, connection, cacheId = 0 } = panel.getState();
  const trace = getOpenTrace(timeline);
  const log = trace?.log;
  if (log) {
    const apply = (size: number): Promise<void> =>
      replayLogWithLimits(
        panel,
        log,
        trace.name,
        measure === 'size' ? { maxSize: size } : { maxWeight: size },
      );
    return { verb: 'Replay', apply };
  }
  if (measure === 'weight') return 'A cache gets its maxWeight in code.';
  // A recording made in this panel has the ids of the live caches.
  if (imported && trace !== getFilesStore(panel).getState().recorded)
    return 'An imported trace has no live cache to resize.';
  if (connection.timeline.getLatestState(cacheId)?.disposed !== false)
    return 'This cache no longer exists, so it cannot be resized.';
  return (
    timeline.caches.get(cacheId)?.lacks?.resize ?? {
      verb: 'Resize',
      apply(size: number): Promise<void> {
        const { closeImported, seek, selectCache } = panel.getState();
        closeImported();
        seek(undefined);
        selectCache(cacheId);
        return resizeCache(panel, cacheId, size);
      },
    }
  );
}
