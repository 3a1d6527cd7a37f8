import type { KeyId } from '../../../../runtime/protocol/index.js';
import type { CacheCounts, CacheState, TimeCursor, Timeline } from '../../../../runtime/replay/index.js';
import type { Connection } from '../connection/connection.js';

export type Theme = 'light' | 'dark';

export const VIEW_NAMES = [
  'overview',
  'entries',
  'calls',
  'dependencies',
  'key-map',
  'events',
  'sizing',
  'findings',
  'compare',
] as const;

export type ViewName = (typeof VIEW_NAMES)[number];

export interface ImportedTrace {
  /** The file's name. */
  name: string;
  timeline: Timeline;
}

/** The state that user actions set. */
export interface UserState {
  theme: Theme;
  view: ViewName;
  /** The toolbar's filter text, as typed. */
  filter: string;
  /** Whether `filter` is a regular expression. */
  isFilterPattern: boolean;
  /** Incremented by `resetFilters`. A view that has filters of its own subscribes to it. */
  filterResetCount: number;
  imported: ImportedTrace | undefined;
  /** The time travel position; undefined follows the end of the log. */
  position: number | undefined;
  /** The position before the last time travel step. Changes since then are highlighted. */
  previousPosition: number | undefined;
  cacheId: number | undefined;
  /** The name of the last selected cache, which is selected again after a reload. */
  preferredName: string | undefined;
  /**
   * Whether the cache was already disposed when the user selected it. If so, its successor does not replace
   * it.
   */
  selectedWhileDisposed: boolean;
  /** The key may no longer be in the cache. Compare by `getKeyIdentity`. */
  selectedKey: KeyId | undefined;
  /** The key whose value is being edited in the table. The rows are frozen while it is set. */
  editingKey: KeyId | undefined;
}

/** The state that is computed from `UserState` and the timeline. */
export interface DerivedState {
  /** The imported trace's timeline, or else the connection's. */
  timeline: Timeline;
  /** `position`, or the end of the log as of this revision. */
  visiblePosition: number;
  /**
   * The selected cache's counts at `visiblePosition`; `getVisibleState` adds the entries. When live, it is
   * mutated in place: depend on `revision`.
   */
  cacheCounts: CacheCounts | undefined;
  /** The cursors that replay the selected cache during time travel. */
  cursors?: { counts: TimeCursor<CacheCounts>; states: TimeCursor<CacheState> };
  /** The id of the newest cache at the last revision in which the selected cache was not disposed. */
  newestCacheId: number;
  /** A message that explains why the selected cache is read-only; undefined if it is editable. */
  readOnlyReason: string | undefined;
  readOnly: boolean;
}

export interface Actions {
  setTheme(theme: Theme): void;
  setVisible(visible: boolean): void;
  setView(view: ViewName): void;
  setFilter(filter: string): void;
  toggleFilterPattern(): void;
  /** Clears the toolbar's filter text and the filters of every view. */
  resetFilters(): void;
  selectCache(cacheId: number): void;
  /** With `cacheId`, selects that cache too. */
  selectKey(key: KeyId | undefined, cacheId?: number): void;
  setEditingKey(key: KeyId | undefined): void;
  /** Shows the state after the event with index `position - 1`; undefined goes back to live. */
  seek(position: number | undefined): void;
  openImported(trace: ImportedTrace): void;
  closeImported(): void;
  clearHistory(): void;
  /** Schedules a new revision for the next frame. */
  invalidate(): void;
}

export interface PanelState extends UserState, DerivedState, Actions {
  connection: Connection;
  /** Incremented when the connection changes: at most once per frame, and never while the panel is hidden. */
  revision: number;
  visible: boolean;
}
