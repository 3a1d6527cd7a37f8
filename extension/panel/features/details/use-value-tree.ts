import { useEffect, useMemo, useRef } from 'preact/hooks';
import {
  Code,
  getPreviewType,
  type PreviewType,
  type SnapshotEntry,
} from '../../../../runtime/protocol/index.js';
import { usePanelStore, useRedraw, useStore } from '../../model/stores/hooks.js';
import { getEditingStore } from '../editing/editing-store.js';
import { sendCommand } from '../editing/page-commands.js';
import { ValueTreeModel, type ValueTreeRow } from './value-tree-model.js';

/** Each request searches the cache in the page, so reads of a frequently changing entry are throttled. */
const MIN_READ_INTERVAL_MS = 250;
/**
 * The search is slow in a large cache, so the interval is at least this multiple of the last read's duration.
 */
const READ_BACKOFF_FACTOR = 10;
const MAX_READ_INTERVAL_MS = 3000;

/** Other types have no members, so no request is sent for them. */
const EXPANDABLE_TYPES: PreviewType[] = ['object', 'error', 'string'];

interface ValueTreeState {
  rows: ValueTreeRow[];
  setOpen(id: string, open: boolean): void;
}

/**
 * Keeps the value tree of `entry` up to date. The calling component must be keyed by the entry.
 *
 * @param isFrozen Whether to suspend row updates, as an open editor requires.
 */
export function useValueTree(cacheId: number, entry: SnapshotEntry, isFrozen: boolean): ValueTreeState {
  const store = usePanelStore();
  const redraw = useRedraw();
  const editCount = useStore(getEditingStore(store), (state) => state.editCount);
  const { key, value, putAt, flags, hits } = entry;
  const model = useMemo(
    () =>
      new ValueTreeModel((path, from) =>
        sendCommand(store.getState().connection, cacheId, { type: 'inspect', key, path, from }),
      ),
    [],
  );
  const nextRead = useRef({ time: 0, editCount }).current;
  const isLeaf = !EXPANDABLE_TYPES.includes(getPreviewType(value ?? 0)) || (flags & Code.PENDING) !== 0;
  // A rejection means that the entry was just removed, which the next revision shows.
  const redrawAfter = (loading: Promise<void>): void => void loading.then(redraw, redraw);

  // `hits` is a dependency because the caller of a hit may have mutated the value.
  useEffect(() => {
    if (isFrozen || isLeaf) return;
    const readValue = (): void => {
      const start = performance.now();
      const applyBackoff = (): void => {
        const elapsedMs = performance.now() - start;
        nextRead.time = Math.max(
          nextRead.time,
          start + Math.min(elapsedMs * READ_BACKOFF_FACTOR, MAX_READ_INTERVAL_MS),
        );
      };
      Object.assign(nextRead, { time: start + MIN_READ_INTERVAL_MS, editCount });
      redrawAfter(model.refresh().finally(applyBackoff));
    };
    const delayMs = editCount === nextRead.editCount ? nextRead.time - performance.now() : 0;
    if (delayMs <= 0) return readValue();
    const timer = setTimeout(readValue, delayMs);
    return () => clearTimeout(timer);
  }, [value, String(putAt), flags, hits, editCount, isFrozen]);

  const rows = useRef<ValueTreeRow[]>([]);
  if (!isFrozen) {
    const all = model.getRows(String(value));
    rows.current = isLeaf ? [{ ...all[0], expanded: undefined }] : all;
  }
  return {
    rows: rows.current,
    setOpen: (id, open) => {
      redrawAfter(model.setOpen(id, open));
      redraw();
    },
  };
}
