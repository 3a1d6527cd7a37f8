import * as v from 'valibot';
import { createStore } from 'zustand/vanilla';
import {
  BREAK_EVENTS,
  type Breakpoint,
  type CacheDescriptor,
  getKeyIdentity,
  type KeyId,
  MAX_BREAKPOINTS,
  type Source,
  TAG_SEPARATOR,
} from '../../../../runtime/protocol/index.js';
import { getHost } from '../../model/stores/host.js';
import type { PanelState } from '../../model/stores/panel-state.js';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';
import type { MenuItem } from '../../ui/components/popover.js';
import { showEditError } from '../editing/cache-edits.js';
import { sendCommand } from '../editing/page-commands.js';

/**
 * Polling is needed because a hidden panel gets no revisions, and a reload usually happens with the Sources
 * panel open.
 */
const SYNC_INTERVAL_MS = 100;

/** A breakpoint is keyed by cache name, not cache id, so that it survives a reload. */
interface SavedBreakpoint extends Breakpoint {
  scope: string;
  name: string;
  /** Set if the key contains an object, whose id is valid only in the runtime instance that assigned it. */
  sourceId?: number | undefined;
}

const STORAGE_KEY = 'lru-lens:panel-breakpoints';
const STORAGE_SCHEMA = v.array(
  v.looseObject({
    on: v.picklist(BREAK_EVENTS),
    key: v.optional(v.union([v.string(), v.number()])),
    args: v.optional(v.union([v.string(), v.number()])),
    scope: v.string(),
    name: v.string(),
  }),
);

function getScope({ kind, label }: Source): string {
  return kind === 'page' ? kind : `${kind} ${label}`;
}

function appliesToCache(saved: SavedBreakpoint, cache: CacheDescriptor): boolean {
  const { source, name } = cache;
  return (
    saved.name === name && saved.scope === getScope(source) && (saved.sourceId ?? source.id) === source.id
  );
}

function isSameBreakpoint(a: Breakpoint, b: Breakpoint): boolean {
  const getBreakpointIdentity = ({ key }: Breakpoint): KeyId | undefined =>
    key === undefined ? key : getKeyIdentity(key);
  return a.on === b.on && getBreakpointIdentity(a) === getBreakpointIdentity(b) && a.args === b.args;
}

function containsObjectId(key: KeyId | undefined): boolean {
  const tags = String(getKeyIdentity(key ?? 0))
    .split(TAG_SEPARATOR)
    .slice(1);
  return tags.some((tag) => /^\d+\b/.test(tag));
}

/** Returns the breakpoints of `source` that remain valid after a reload, grouped by cache name. */
function getPersistentBreakpoints(saved: SavedBreakpoint[], source: Source): [string, Breakpoint[]][] {
  const byName = new Map<string, Breakpoint[]>();
  for (const { name, scope, sourceId, ...breakpoint } of saved) {
    if (scope !== getScope(source) || sourceId !== undefined) continue;
    byName.set(name, [...(byName.get(name) ?? []), breakpoint]);
  }
  return [...byName];
}

function loadBreakpoints(store: PanelStore): SavedBreakpoint[] {
  try {
    return v.parse(STORAGE_SCHEMA, JSON.parse(getHost(store)?.storage?.getItem(STORAGE_KEY) ?? '[]'));
  } catch {
    return [];
  }
}

export const getBreakpointStore = memoizePerPanel((store) => {
  const breakpoints = createStore<{ saved: SavedBreakpoint[] }>(() => ({ saved: [] }));
  /** The JSON of the breakpoint list last sent to the page, by cache id. */
  const sent = new Map<number, string>();
  let timer: ReturnType<typeof setInterval> | undefined;

  async function sendBreakpoints(cacheId: number, list: Breakpoint[]): Promise<void> {
    const { connection } = store.getState();
    const frame = connection.getFrame(cacheId);
    // A failure is ignored: the page has fallbacks for pausing.
    if (frame && list.length > 0) await connection.transport.installPause?.(frame).catch(() => undefined);
    if ((sent.get(cacheId) ?? '[]') !== JSON.stringify(list)) return;
    await sendCommand(connection, cacheId, { type: 'breakpoints', breakpoints: list });
  }

  function syncBreakpoints(): void {
    const { connection } = store.getState();
    const { timeline } = connection;
    const { saved } = breakpoints.getState();
    connection.setPersistentBreakpoints((source) => getPersistentBreakpoints(saved, source));
    for (const id of sent.keys()) if (!timeline.caches.has(id)) sent.delete(id);
    for (const cache of timeline.caches.values()) {
      if (timeline.getLatestState(cache.id)?.disposed) continue;
      const list = getCacheBreakpoints(saved, cache);
      if ((sent.get(cache.id) ?? '[]') === JSON.stringify(list)) continue;
      sent.set(cache.id, JSON.stringify(list));
      sendBreakpoints(cache.id, list).catch((error: unknown) => showEditError(store, cache.id, error));
    }
  }

  breakpoints.subscribe(({ saved }) => {
    clearInterval(timer);
    if (saved.length > 0) timer = setInterval(syncBreakpoints, SYNC_INTERVAL_MS);
    syncBreakpoints();
    const persistent = saved.filter(({ sourceId }) => sourceId === undefined);
    getHost(store)?.storage?.setItem(STORAGE_KEY, JSON.stringify(persistent));
  });
  const loaded = loadBreakpoints(store);
  if (loaded.length > 0) breakpoints.setState({ saved: loaded });
  store.onClose(() => clearInterval(timer));
  return breakpoints;
});

export function getCacheBreakpoints(saved: SavedBreakpoint[], cache: CacheDescriptor): Breakpoint[] {
  return saved
    .filter((candidate) => appliesToCache(candidate, cache))
    .map(({ on, key, args }) => ({ on, key, args }));
}

export function hasBreakpoint(store: PanelStore, cache: CacheDescriptor, breakpoint: Breakpoint): boolean {
  return getCacheBreakpoints(getBreakpointStore(store).getState().saved, cache).some((candidate) =>
    isSameBreakpoint(candidate, breakpoint),
  );
}

export function setBreakpoint(
  store: PanelStore,
  cache: CacheDescriptor,
  breakpoint: Breakpoint,
  isEnabled: boolean,
): void {
  const breakpoints = getBreakpointStore(store);
  const saved = breakpoints
    .getState()
    .saved.filter(
      (candidate) => !(appliesToCache(candidate, cache) && isSameBreakpoint(candidate, breakpoint)),
    );
  if (isEnabled && getCacheBreakpoints(saved, cache).length >= MAX_BREAKPOINTS) {
    showEditError(store, cache.id, `A cache can have ${MAX_BREAKPOINTS} breakpoints. Remove one first.`);
    return;
  }
  const sourceId =
    containsObjectId(breakpoint.key) || containsObjectId(breakpoint.args) ? cache.source.id : undefined;
  if (isEnabled) saved.push({ ...breakpoint, scope: getScope(cache.source), name: cache.name, sourceId });
  breakpoints.setState({ saved });
}

/**
 * Returns why breakpoints and "Go to source" are disabled. They act on the live page, so they work during
 * time travel.
 */
export function getNoPageReason(state: PanelState): string | undefined {
  if (state.imported) return 'A trace has no running code. Close it to set a breakpoint.';
  return state.connection.transport.program && 'This panel has no debugger attached to the Node program.';
}

export function createBreakpointMenuItems(store: PanelStore, cache: CacheDescriptor, key: KeyId): MenuItem[] {
  const title = getNoPageReason(store.getState());
  return BREAK_EVENTS.map((on, index): MenuItem => {
    const checked = title === undefined && hasBreakpoint(store, cache, { on, key });
    const run = (): void => setBreakpoint(store, cache, { on, key }, !checked);
    return {
      label: `Pause on its ${on}`,
      checked,
      separated: index === 0,
      title,
      disabled: title !== undefined,
      run,
    };
  });
}
